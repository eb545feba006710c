import { mkdirSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { run } from '../support/commands.js';
import { expectJobOn } from './expected.js';
import {
  MANIFEST,
  NATIVE_FOLDER,
  resultIn,
  scratchFolder,
  unpackedProject,
  withNative,
} from './project.js';

const X64_BUILDS = ['avx2.node', 'avx512.node', 'baseline.node'];

const stage = scratchFolder();

test('a tarball takes no build for tests, no stamp and no unfinished file', async () => {
  const { name, version, files } = MANIFEST;
  writeFileSync(join(stage, 'package.json'), JSON.stringify({ name, version, files }));
  const folder = 'dist/native/linux-x64';
  mkdirSync(join(stage, folder), { recursive: true });
  const others = ['avx2-sanitized.node', 'avx2.node.new', '.avx2.sources', '../../.sources'];
  [...X64_BUILDS, ...others].forEach((file) => writeFileSync(join(stage, folder, file), ''));

  const [packed] = JSON.parse(await run('npm', ['pack', '--dry-run', '--json'], { cwd: stage }));
  expect(packed.files.map(({ path }) => path).sort()).toEqual([
    ...X64_BUILDS.map((file) => `${folder}/${file}`),
    'package.json',
  ]);
});

withNative('the native engine of the tarball', () => {
  const project = unpackedProject();
  const folder = join(project, 'node_modules/tensorstats', NATIVE_FOLDER);
  const builds = process.arch === 'x64' ? X64_BUILDS : ['neon.node'];
  let native;

  test('the tarball carries every build, and one of them runs', async () => {
    expect(readdirSync(folder).sort()).toEqual(builds);
    native = await resultIn(project, 'esm.mjs');
    expectJobOn('native', native);
  });

  // Each case spoils the package further.
  test.each([
    [
      'corrupted',
      (file) => writeFileSync(join(folder, file), 'no library'),
      /did not load.*\.node/,
    ],
    ['removed', (file) => rmSync(join(folder, file)), /did not load.*\.node/],
    ['never built', () => rmSync(folder, { recursive: true, force: true }), /C\+\+ compiler/],
  ])('WebAssembly gives the same answers if the builds are %s', async (_, spoil, reason) => {
    builds.forEach(spoil);
    const result = await resultIn(project, 'esm.mjs');
    expectJobOn('wasm', result);
    expect(result.reason).toMatch(reason);
    expect(result.host.height).toBeCloseTo(native.host.height, 13);
  });
});
