// The two ways to build from the sources. Only the second compiles the native engine.
import { existsSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { evaluate, run } from '../support/commands.js';
import { ROOT } from '../support/root.js';
import { expectJobOn } from './expected.js';
import {
  createProject,
  DEFAULT_ENGINE,
  ENGINE,
  INSTALL_TIMEOUT,
  MANIFEST,
  resultIn,
  scratchFolder,
  snapshot,
} from './project.js';

const scratch = scratchFolder();
const repository = join(scratch, 'repository');
let url;

beforeAll(async () => {
  url = await snapshot(repository);
});

test(
  'in a fresh clone and without a compiler, `npm start` installs, builds and runs',
  async () => {
    const cwd = join(scratch, 'clone');
    await run('git', ['clone', repository, cwd], { cwd: scratch });
    const env = { ...DEFAULT_ENGINE, CXX: '/nonexistent', npm_config_prefer_offline: 'true' };
    const output = await run('npm', ['start'], { cwd, env, timeout: INSTALL_TIMEOUT });
    expect(output).toMatch(/penguins/i);
    expect(await run('git', ['status', '--porcelain'], { cwd })).toBe('');

    const script = "console.log(JSON.stringify((await import('tensorstats')).diagnose()))";
    expect(JSON.parse(await evaluate(script, { cwd, env }))).toMatchObject({
      engine: 'wasm',
      reason: expect.stringContaining('C++ compiler'),
    });
  },
  INSTALL_TIMEOUT,
);

test.each(['test', 'demo', 'bench'])('`npm run %s` prepares as `npm start` does', (name) => {
  expect(MANIFEST.scripts[`pre${name}`]).toBe(MANIFEST.scripts.prestart);
});

test(
  'an install from a git URL builds the same files, and runs the main job',
  async () => {
    const project = join(scratch, 'project');
    await createProject(project, [url, '@tensorflow/tfjs-backend-cpu@4.22']);
    const paths = readdirSync(join(ROOT, 'dist'), { recursive: true });
    const built = paths.filter((path) => !/^(native|\.sources)/.test(path));
    const isMissing = (path) => !existsSync(join(project, 'node_modules/tensorstats/dist', path));
    expect(built.filter(isMissing)).toEqual([]);
    expectJobOn(ENGINE, await resultIn(project, 'esm.mjs'));
  },
  INSTALL_TIMEOUT,
);
