// Runs the shared suite (test/suite and test/fixtures) on one target.
import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { buildSync } from 'esbuild';
import { findChromium, openPage } from './browser.js';
import { openProcess } from './child.js';
import { DRIVER } from './drivers.js';
import { openInFirefox } from './firefox.js';
import { ROOT } from './root.js';
import { collectTests } from './suite.js';

const TEST_ROOT = join(__dirname, '..');

const listFiles = (folder, ending) =>
  readdirSync(join(TEST_ROOT, folder))
    .filter((name) => name.endsWith(ending))
    .map((name) => `${folder}/${name}`);
const PATHS = [...listFiles('fixtures', '.json'), ...listFiles('suite', '.js')];

function testsFor(target, paths) {
  const load = (path) =>
    path.endsWith('.json') ? require(`../${path}`) : require(`../${path}`).default;
  return collectTests(
    paths.map((path) => [path, load(path)]),
    target,
  );
}

/** Bundles a script for a page, with `tensorstats` taken from the source. */
export function bundle(contents, options = {}) {
  const alias = { tensorstats: join(TEST_ROOT, '../src/index.ts') };
  const stdin = { contents, resolveDir: TEST_ROOT };
  // The native engine is looked for in the package that this names.
  const define = { 'import.meta.url': JSON.stringify(__filename) };
  return buildSync({ stdin, alias, define, bundle: true, write: false, format: 'esm', ...options })
    .outputFiles[0].text;
}

/** Defines tests that need Chromium. Without it they are reported as not run, and in CI they fail. */
export function withChromium(what, define) {
  if (findChromium()) {
    define();
  } else if (process.env.CI) {
    test(what, () => {
      throw new Error('Chromium was not found; install it or set CHROME_BIN');
    });
  } else {
    test.todo(`NOT RUN: ${what}, because Chromium was not found; install it or set CHROME_BIN`);
  }
}

/** A script that defines the global `runTest(index)` for a target, once it has imported `modules`. */
function suiteSource(target, paths, modules) {
  return `
    ${modules.map((name) => `import '${name}';`).join('\n')}
    import { prepareSuite, runTest } from './support/context.js';
    import { collectTests } from './support/suite.js';
    ${paths.map((path, i) => `import file${i} from './${path}';`).join('\n')}
    const tests = collectTests([${paths.map((path, i) => `['${path}', file${i}]`)}], '${target}');
    const ready = prepareSuite('${target}', '${DRIVER.device}');
    globalThis.runTest = (index) => ready.then(() => runTest(tests[index], '${target}'));`;
}

/** `open` starts whatever runs the tests, and returns its `runTest` and `close`. */
function describeSuite(target, paths, open) {
  describe(target, () => {
    let runner;
    beforeAll(async () => {
      runner = await open();
    });
    afterAll(() => runner?.close());
    testsFor(target, paths).forEach(({ name }, index) => test(name, () => runner.runTest(index)));
  });
}

function openInNode(source, env) {
  const options = {
    platform: 'node',
    format: 'cjs',
    external: ['@tensorflow/*', 'webgpu'],
    // The package's `sideEffects` would drop the import of dawn.js.
    ignoreAnnotations: true,
    sourcemap: 'inline',
    sourceRoot: `${ROOT}/`,
    sourcesContent: false,
  };
  return openProcess(bundle(source, options), env);
}

export function describeInNode(target, backends = []) {
  const modules = backends.map((name) => `@tensorflow/${name}`);
  describeSuite(target, PATHS, () => openInNode(suiteSource(target, PATHS, modules)));
}

async function openInChromium(source) {
  const { page, messages, close } = await openPage(bundle(source));
  const runTest = (index) =>
    page
      .evaluate((at) => globalThis.runTest(at), index)
      .catch((error) => {
        // A driver explains itself on the console.
        throw new Error([error.message, ...messages.splice(0).slice(-5)].join('\n'));
      });
  return { runTest, close };
}

const GPU_MODULES = ['@tensorflow/tfjs', '@tensorflow/tfjs-backend-webgpu'];

/** Each takes what gives the script for a list of modules. */
const GPU_HOSTS = {
  chromium: (source) => openInChromium(source(GPU_MODULES)),
  firefox: (source) => openInFirefox(bundle(source(GPU_MODULES)), DRIVER.env),
  node: (source) => openInNode(source(['./support/dawn.js', ...GPU_MODULES]), DRIVER.env),
};

/** Runs the suite, or other files of its form, on a GPU backend over the driver in GPU_DRIVER. */
export function describeOnGpu(target, paths = PATHS) {
  const source = (modules) => suiteSource(target, paths, modules);
  const define = () => describeSuite(target, paths, () => GPU_HOSTS[DRIVER.host](source));
  if (!DRIVER.targets.includes(target)) {
    test.todo(`NOT RUN: the suite on ${target}, which GPU_DRIVER=${DRIVER.name} does not offer`);
  } else if (DRIVER.host === 'chromium') {
    withChromium(`the suite on ${target}`, define);
  } else {
    define();
  }
}
