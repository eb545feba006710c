import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { guardAgainstInlining } from '../../scripts/packaging/inlining.js';
import { node } from '../support/commands.js';
import { expectJobOn } from './expected.js';
import {
  bundleIn,
  ENGINE,
  INSTALL_TIMEOUT,
  NAMESPACES,
  resultIn,
  unpackedProject,
} from './project.js';

const project = unpackedProject();
const TFJS = ['@tensorflow/tfjs-core', '@tensorflow/tfjs-backend-cpu'];

const read = (path) => readFileSync(join(project, path), 'utf8');

/** Leaves tfjs out, which saves much time. */
const bundle = (...jobs) =>
  bundleIn(
    project,
    jobs.map((job) => ({ ...job, external: TFJS })),
  );

describe('a production build by webpack', () => {
  // The fewer names a program imports, the more the minifier inlines.
  const TREE = '[[0, 1, 1, 2], [2, 3, 4, 3]]';
  const CALLS = {
    stats: ['norm', '[norm().logpdf(1), norm().moment(4), norm().ppf(0.9)]'],
    distance: ['pdist', "pdist([[0, 1], [3, 5], [2, 2]], { metric: 'cosine' })"],
    hierarchy: ['linkage', "linkage([[0], [1], [5]], { method: 'ward' })"],
    vq: ['kmeans2', 'kmeans2([[0], [1], [5], [6]], 2, { seed: 1, minit: "++" })'],
    preprocessing: ['PowerTransformer', 'new PowerTransformer().fit([[1], [2], [9]])'],
    special: ['gammainc', 'gammainc(2.5, [0.5, 3])'],
    integrate: ['quad', 'quad((x) => Math.exp(-x), 0, Infinity)'],
    optimize: ['minimize', 'minimize(([x, y]) => (x - 1) ** 2 + (y + 2) ** 2, [0, 0])'],
    constants: ['value', "value('electron mass')"],
    plot: ['dendrogram', `dendrogram(${TREE})`],
  };
  const printing = (value) =>
    `Promise.resolve(${value}).then((value) => console.log(JSON.stringify(value)));`;
  const PROGRAMS = {
    ...Object.fromEntries(
      Object.entries(CALLS).map(([namespace, [name, call]]) => [
        namespace,
        `import { ${name} } from 'tensorstats/${namespace}'; ${printing(call)}`,
      ]),
    ),
    root: `import { stats } from 'tensorstats'; ${printing('stats.binom(9, 0.3).cdf([2, 5])')}`,
  };

  beforeAll(async () => {
    const jobs = Object.entries(PROGRAMS).map(([name, source]) => {
      writeFileSync(join(project, `${name}.mjs`), source);
      return { bundler: 'webpack', entry: `${name}.mjs`, output: `webpack/${name}.cjs` };
    });
    await bundle(...jobs);
  }, INSTALL_TIMEOUT);

  test('is tried for every subpath', () => {
    expect(Object.keys(CALLS).sort()).toEqual([...NAMESPACES].sort());
  });

  test.each(Object.keys(PROGRAMS))('of %s prints what Node does', async (name) => {
    // A bundle for browsers has only WebAssembly.
    const options = { cwd: project, env: { TENSORSTATS_NATIVE: '0' } };
    const expected = await node([`${name}.mjs`], options);
    expect(expected).toMatch(/\d/);
    expect(await node([`webpack/${name}.cjs`], options)).toBe(expected);
    expect(read(`webpack/${name}.cjs`)).not.toContain('dlopen');
  });

  test.each([
    ['declared', 'function root(x) { return Math.sqrt(x); }'],
    ['arrow', 'const root = (x) => (Math.sqrt(x));'],
  ])('keeps the argument of a guarded %s function', async (kind, root) => {
    const source = `${root}
      function square(x) { return x * x + 9; }
      globalThis.length = (x) => root(square(x));
      console.log(globalThis.length(4));`;
    writeFileSync(join(project, `${kind}.mjs`), guardAgainstInlining(source));
    await bundle({ bundler: 'webpack', entry: `${kind}.mjs`, output: `webpack/${kind}.cjs` });
    expect(await resultIn(project, `webpack/${kind}.cjs`)).toBe(5);
  });
});

describe('nothing of the native engine is in', () => {
  test.each([
    ['esbuild', 'program.mjs'],
    ['esbuild', 'commonjs.cjs'],
    ['Vite', 'program.mjs'],
  ])('a bundle for browsers by %s from %s', async (bundler, entry) => {
    const format = entry.endsWith('.cjs') ? 'cjs' : 'esm';
    const output = `browser/${bundler}-${entry}`;
    await bundle({ bundler, entry, output, format });
    expect(read(output)).not.toContain('dlopen');
    expect((await resultIn(project, output)).reason).toBe('this is a build for browsers');
  });

  test('the file for a script tag', () => {
    expect(read('node_modules/tensorstats/dist/tensorstats.min.js')).not.toContain('dlopen');
  });
});

describe('a bundle for Node finds the installed engine', () => {
  test.each([
    ['esbuild', 'esm', 'mjs'],
    ['esbuild', 'cjs', 'cjs'],
    ['webpack', 'cjs', 'cjs'],
  ])('if %s made it as %s', async (bundler, format, extension) => {
    const output = `node/${bundler}.${extension}`;
    await bundle({ bundler, entry: 'program.mjs', output, format, platform: 'node' });
    expectJobOn(ENGINE, await resultIn(project, output));
  });
});
