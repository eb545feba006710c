import { cpSync, existsSync } from 'node:fs';
import { join } from 'node:path';
import { launchChromium } from '../support/browser.js';
import { evaluate } from '../support/commands.js';
import { ROOT } from '../support/root.js';
import { withChromium } from '../support/targets.js';
import { expectJobOn, expectMainJob } from './expected.js';
import {
  bundleIn,
  createProject,
  ENGINE,
  INSTALL_TIMEOUT,
  MANIFEST,
  pack,
  resultIn,
  scratchFolder,
  serve,
  toolIn,
} from './project.js';

const project = scratchFolder();
let packed;

const tool = (...args) => toolIn(project, ...args);
const resultOf = (script) => resultIn(project, script);

// A tarball must need no install script, since npm may refuse to run one.
beforeAll(async () => {
  packed = await pack(project);
  const packages = [packed.tarball, '@tensorflow/tfjs-backend-cpu@4.22'];
  await createProject(project, [...packages, '--ignore-scripts']);
}, INSTALL_TIMEOUT);

describe('the tarball', () => {
  test('holds only the build', () => {
    const expected = /^(dist\/[^.]|LICENSE$|README\.md$|package\.json$)/;
    expect(packed.files.filter((path) => !expected.test(path))).toEqual([]);
  });

  test('brings no optional peer', () => {
    const { peerDependenciesMeta } = MANIFEST;
    const isInstalled = (name) => existsSync(join(project, 'node_modules', name));
    expect(Object.keys(peerDependenciesMeta).filter(isInstalled)).toEqual([]);
  });

  test('passes publint', async () => {
    expect(await tool('publint/src/cli.js', packed.tarball, '--strict')).not.toMatch(/error|warn/i);
  });

  test('passes are-the-types-wrong', async () => {
    const output = await tool('@arethetypeswrong/cli/dist/index.js', packed.tarball);
    expect(output).toContain('No problems found');
  });
});

describe('in Node', () => {
  test.each(['esm.mjs', 'commonjs.cjs'])('%s runs the main job', async (script) => {
    expectJobOn(ENGINE, await resultOf(script));
  });

  test('importing selects no backend, changes no flag and starts no thread', async () => {
    const { before, afterImport, values, afterHostCalls } = await resultOf('import-only.mjs');
    expect(before).toMatchObject({ backend: null, threads: 0 });
    expect(afterImport).toEqual(before);
    expect(afterHostCalls).toEqual(before);
    expect(values).toEqual(Array(2).fill([expect.closeTo(2, 12), expect.closeTo(0.8427007929, 9)]));
  });
});

describe('strict TypeScript', () => {
  const compile = (flags) =>
    tool('typescript/bin/tsc', ...`--strict --target es2022 ${flags}`.split(' '));

  test('compiles and runs the main job as ESM and CommonJS with node16 resolution', async () => {
    cpSync(join(project, 'typed.ts'), join(project, 'typed.cts'));
    await compile('--module node16 --skipLibCheck --outDir node16 typed.ts typed.cts');
    expectMainJob(await resultOf('node16/typed.js'));
    expectMainJob(await resultOf('node16/typed.cjs'));
  });

  test('does so with bundler resolution, and finds no fault in our declarations', async () => {
    const flags = '--module esnext --moduleResolution bundler --outDir bundler typed.ts';
    // Without skipLibCheck, the declarations that tfjs brings may clash with TypeScript's own.
    const output = await compile(`${flags} --skipDefaultLibCheck`).catch(({ message }) => message);
    const errors = output.split('\n').filter((line) => /error TS\d+/.test(line));
    expect(errors.filter((line) => !line.startsWith('node_modules/@'))).toEqual([]);
    expectMainJob(await resultOf('bundler/typed.js'));
  });
});

describe('gmean alone brings no distribution, constant, plot or dependency', () => {
  const UNWANTED = /@stdlib|\/src\/(stats\/(distributions|hypothesis)|constants|plot|hierarchy)\//;

  test.each([
    ['esbuild', "import { gmean } from 'tensorstats/stats'; console.log(gmean([1, 4]));"],
    ['Vite', "import { gmean } from 'tensorstats/stats'; console.log(gmean([1, 4]));"],
    ['Vite', "import { stats } from 'tensorstats'; console.log(stats.gmean([1, 4]));"],
  ])('with %s from %s', async (bundler, source) => {
    const script = `
      import { measureBundle } from './scripts/measure-bundle.js';
      const args = ${JSON.stringify([bundler, source, project])};
      console.log(JSON.stringify(await measureBundle(...args)));`;
    const { code, modules, gzipped } = JSON.parse(await evaluate(script, { cwd: ROOT }));
    expect(modules).toContainEqual(expect.stringContaining('stats/summary/means.js'));
    expect(modules.filter((path) => UNWANTED.test(path))).toEqual([]);
    expect(gzipped).toBeLessThan(56_000);
    expect(Number(await evaluate(code, { cwd: project }))).toBeCloseTo(2, 12);
  });
});

withChromium('the package in a browser', () =>
  describe('in a cross-origin isolated page', () => {
    const POLICY =
      "default-src 'self'; script-src 'self' 'wasm-unsafe-eval'; worker-src 'self' blob:";
    let server;
    let browser;

    beforeAll(async () => {
      await tool('vite/bin/vite.js', 'build', '--base', './', '--outDir', 'vite');
      await bundleIn(project, [
        { bundler: 'webpack', entry: 'webpack.mjs', output: 'webpack/main.js' },
      ]);
      server = await serve(project, (query) => ({
        'cross-origin-opener-policy': 'same-origin',
        'cross-origin-embedder-policy': 'require-corp',
        'content-security-policy': query.get('policy') ?? POLICY,
      }));
      browser = await launchChromium([]);
    });

    afterAll(async () => {
      await browser?.close();
      await server?.close();
    });

    async function runIn(path, name) {
      const page = await browser.newPage();
      const errors = [];
      page.on('pageerror', (error) => errors.push(error.message));
      await page.goto(`${server.origin}/${path}`);
      expect(errors).toEqual([]);
      return page.evaluate((job) => window[job](), name);
    }

    const scriptTagUnder = (policy) =>
      runIn(`script-tag.html?${new URLSearchParams({ policy })}`, 'runInPage');

    test.each([
      ['a Vite build', 'vite/index.html', 'runInPage'],
      ['a webpack build', 'webpack.html', 'runInPage'],
      ['a web worker', 'vite/index.html', 'runInWorker'],
      ['a script tag beside the global tf', 'script-tag.html', 'runInPage'],
    ])('%s runs the main job under the documented policy', async (_, path, name) => {
      expectJobOn('wasm', await runIn(path, name));
    });

    test('a policy that forbids the threads changes no result', async () => {
      expectMainJob(await scriptTagUnder(POLICY.replace(' blob:', '')));
    });

    test('a policy that forbids WebAssembly is named in the error', async () => {
      const job = scriptTagUnder(POLICY.replace(" 'wasm-unsafe-eval'", ''));
      await expect(job).rejects.toThrow(/Content Security Policy/i);
    });
  }),
);
