// What Node loads, by files and bytes. `npm run bench:load` gives the times.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { MANIFEST, NAMESPACES, resultIn, unpackedProject } from './project.js';

const project = unpackedProject();

/** Leaves out tfjs-core, which takes about as long to load as 600 kB of our code. */
async function loadedBy(...args) {
  const all = await resultIn(project, 'loaded.cjs', ...args);
  const files = all.filter(({ path }) => !path.includes('@tensorflow'));
  expect(files.map(({ path }) => path)).toContainEqual(expect.stringMatching(/library\.js$/));
  expect(files.filter(({ path }) => !path.includes('cjs'))).toEqual([]);
  return { files: files.length, bytes: files.reduce((sum, { bytes }) => sum + bytes, 0) };
}

const SUBPATHS = NAMESPACES.map((name) => `tensorstats/${name}`);

test.each([
  ['import', 'tensorstats'],
  ['require', 'tensorstats'],
  ['require', 'tensorstats/stats'],
])('%s of %s loads only the core', async (...args) => {
  const { files, bytes } = await loadedBy(...args);
  expect(files).toBeLessThan(15);
  expect(bytes).toBeLessThan(300_000);
});

test('a name loads only its own part of the library', async () => {
  const [core, summary, tests] = [
    await loadedBy('require', 'tensorstats'),
    await loadedBy('require', 'tensorstats', 'stats', 'gmean'),
    await loadedBy('require', 'tensorstats', 'stats', 'ttestInd'),
  ];
  expect(summary.bytes).toBeGreaterThan(core.bytes);
  expect(summary.bytes).toBeLessThan(0.8 * tests.bytes);
});

test.each(SUBPATHS)('import of %s, which binds all its names, loads few files', async (subpath) => {
  const { files, bytes } = await loadedBy('import', subpath);
  expect(files).toBeLessThan(100);
  expect(bytes).toBeLessThan(2_000_000);
});

test('the root and the subpaths, imported or required, are one library', async () => {
  expect(await resultIn(project, 'one-library.mjs', ...NAMESPACES)).toEqual({
    faults: [],
    warnings: 1,
    sharesErrors: true,
    sharesArrays: true,
  });
});

test('the licences of the bundled dependencies come with them', () => {
  const path = join(project, 'node_modules/tensorstats/dist/THIRD-PARTY-LICENSES.txt');
  expect(
    readFileSync(path, 'utf8')
      .split('\n')
      .map((line) => line.trim()),
  ).toEqual(expect.arrayContaining([...Object.keys(MANIFEST.dependencies), 'Apache License']));
});
