// A user's project outside the checkout, with the files of ./consumer.
import {
  cpSync,
  existsSync,
  mkdirSync,
  mkdtempSync,
  readFileSync,
  realpathSync,
  rmSync,
  symlinkSync,
  writeFileSync,
} from 'node:fs';
import { createServer } from 'node:http';
import { tmpdir } from 'node:os';
import { extname, join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { closeServer } from '../support/browser.js';
import { ROOT } from '../support/root.js';
import { node, run } from '../support/commands.js';

/** The development dependencies of the build and `npm start`. The rest would double the time. */
const BUILD_TOOLS = [
  '@tensorflow/tfjs-backend-wasm',
  '@tensorflow/tfjs-core',
  '@types/node',
  '@webgpu/types',
  'assemblyscript',
  'esbuild',
  'node-api-headers',
  'papaparse',
  'typescript',
  'vega-datasets',
];

export const MANIFEST = JSON.parse(readFileSync(join(ROOT, 'package.json'), 'utf8'));
export const NAMESPACES = Object.keys(MANIFEST.typesVersions['*']);

export const NATIVE_FOLDER = `dist/native/${process.platform}-${process.arch}`;
const HAS_NATIVE = existsSync(join(ROOT, NATIVE_FOLDER));
/** The engine that a copy of this build runs on. */
export const ENGINE = HAS_NATIVE ? 'native' : 'wasm';
/** Undoes a choice of engine that was made for the rest of the tests. */
export const DEFAULT_ENGINE = { TENSORSTATS_NATIVE: '1' };

/** Defines tests of the native engine. Without it they are reported as not run, and in CI they fail. */
export function withNative(what, define) {
  if (HAS_NATIVE || process.env.CI) {
    define();
  } else {
    test.todo(`NOT RUN: ${what}, because the native engine was not built`);
  }
}

/** An install from git fetches the development dependencies and builds. */
export const INSTALL_TIMEOUT = 600_000;

export async function pack(folder) {
  const flags = ['--json', '--ignore-scripts', '--pack-destination', folder];
  const [{ filename, files }] = JSON.parse(await run('npm', ['pack', ...flags], { cwd: ROOT }));
  return { tarball: join(folder, filename), files: files.map(({ path }) => path) };
}

function manifestForBuilding() {
  const tools = BUILD_TOOLS.map((name) => [name, MANIFEST.devDependencies[name]]);
  return JSON.stringify({ ...MANIFEST, devDependencies: Object.fromEntries(tools) });
}

/** Commits the checkout as it is now to a new repository, and returns that one's URL. */
export async function snapshot(repository) {
  const author = ['-c', 'user.name=test', '-c', 'user.email=test@example.invalid'];
  const git = (...args) =>
    run('git', ['--git-dir', repository, '--work-tree', ROOT, ...author, ...args], { cwd: ROOT });
  await run('git', ['init', '--bare', repository], { cwd: ROOT });
  await git('add', '--all');
  const manifest = join(repository, 'manifest.json');
  writeFileSync(manifest, manifestForBuilding());
  const blob = (await git('hash-object', '-w', manifest)).trim();
  await git('update-index', '--cacheinfo', `100644,${blob},package.json`);
  await git('commit', '--no-gpg-sign', '--message', 'Snapshot');
  return `git+${pathToFileURL(repository)}`;
}

/** A folder that is removed after the tests of this file. */
export function scratchFolder() {
  const folder = realpathSync(mkdtempSync(join(tmpdir(), 'tensorstats-')));
  afterAll(() => rmSync(folder, { recursive: true, force: true }));
  return folder;
}

function copyConsumer(folder) {
  cpSync(join(__dirname, 'consumer'), folder, { recursive: true });
  writeFileSync(join(folder, 'package.json'), '{ "private": true, "type": "module" }');
}

/** A project with the tarball's files and links to the checkout's dependencies: quicker than npm. */
export function unpackedProject() {
  const project = scratchFolder();
  beforeAll(async () => {
    copyConsumer(project);
    const cwd = join(project, 'node_modules/tensorstats');
    mkdirSync(cwd, { recursive: true });
    await run('tar', ['-xzf', (await pack(project)).tarball, '--strip-components=1'], { cwd });
    for (const scope of ['node_modules/@stdlib', 'node_modules/@tensorflow']) {
      symlinkSync(join(ROOT, scope), join(project, scope), 'junction');
    }
  });
  return project;
}

/** Runs a script of a project, and parses the last line that it prints. */
export async function resultIn(cwd, script, ...args) {
  const output = await node([script, ...args], { cwd, env: DEFAULT_ENGINE });
  return JSON.parse(output.trim().split('\n').at(-1));
}

/** Runs a command-line tool of the checkout in a project. */
export function toolIn(cwd, path, ...args) {
  return node([join(ROOT, 'node_modules', path), ...args], { cwd, env: DEFAULT_ENGINE });
}

/** Makes production builds, which must raise no warning. bundle.mjs describes a job. */
export async function bundleIn(cwd, jobs) {
  const complete = jobs.map((job) => ({ platform: 'browser', external: [], ...job }));
  const args = [join(__dirname, 'bundle.mjs'), JSON.stringify(complete)];
  expect(JSON.parse(await node(args, { cwd, timeout: INSTALL_TIMEOUT }))).toEqual([]);
}

export async function createProject(folder, installArguments) {
  copyConsumer(folder);
  const flags = ['--prefer-offline', '--no-audit', '--no-fund'];
  await run('npm', ['install', ...flags, ...installArguments], {
    cwd: folder,
    env: DEFAULT_ENGINE,
    timeout: INSTALL_TIMEOUT,
  });
}

/** Serves a folder on 127.0.0.1. `headersFor` gets the query of each request. */
export async function serve(folder, headersFor) {
  const server = createServer((request, response) => {
    const { pathname, searchParams } = new URL(request.url, 'http://127.0.0.1');
    const type = extname(pathname) === '.html' ? 'text/html' : 'text/javascript';
    try {
      const body = readFileSync(join(folder, pathname));
      response.writeHead(200, { 'content-type': type, ...headersFor(searchParams) }).end(body);
    } catch {
      response.writeHead(404).end();
    }
  });
  await new Promise((resolve) => server.listen(0, '127.0.0.1', resolve));
  return { origin: `http://127.0.0.1:${server.address().port}`, close: () => closeServer(server) };
}
