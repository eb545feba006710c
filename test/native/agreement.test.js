import RELEASED from './released-distances.json';
import { scenariosOf, withNative } from './run.js';

const run = scenariosOf('agreement.js');
const VECTOR_BITS = { baseline: 128, neon: 128, avx2: 256, avx512: 512, 'avx2-emulating512': 512 };
const onBuild = (name) => ({ node: [process.execPath], env: { TENSORSTATS_NATIVE: name } });

test('float64 distances and trees have the bits that they were released with, on WebAssembly', async () => {
  const { float64 } = await run('digests', { argument: 2, ...onBuild('0') });
  expect(float64).toMatchObject(RELEASED);
});

test('TENSORSTATS_NATIVE=0 turns the native engine off', async () => {
  expect(await run('diagnosis', onBuild('0'))).toMatchObject({
    engine: 'wasm',
    reason: expect.stringContaining('TENSORSTATS_NATIVE=0'),
    instructionSet: 'simd128',
    vectorBits: 128,
    backend: null,
  });
});

withNative('the agreement of the engines', () => {
  let reference;
  beforeAll(async () => {
    reference = await run('digests', { argument: 1 });
  }, 1_200_000);

  test('the build under test is the one in use', async () => {
    const { engine, instructionSet, vectorBits } = await run('diagnosis');
    const build = process.env.BUILD_UNDER_TEST ?? instructionSet;
    expect([engine, instructionSet]).toEqual(['native', build.split('-')[0]]);
    expect(vectorBits).toBe(VECTOR_BITS[build] ?? VECTOR_BITS[instructionSet]);
  });

  test('configure turns the engine off and on', async () => {
    const { off, restored } = await run('diagnosisWhenTurnedOff');
    expect(off).toMatchObject({ engine: 'wasm', tensors: 'wasm', threads: 3 });
    expect(off.reason).toContain('configure({ native: false })');
    expect(restored.engine).toBe('native');
  });

  test('a build that does not exist is passed over, and the reason says so', async () => {
    const { engine, reason } = await run('diagnosis', onBuild('../other'));
    expect([engine, reason]).toEqual(['native', expect.stringContaining('is not one of 0, 1')]);
  });

  test('float64 distances and trees have the bits that they were released with', () => {
    expect(reference.float64).toMatchObject(RELEASED);
  });

  test('the number of threads changes no bit', async () => {
    expect(await run('digests', { argument: 5 })).toEqual(reference);
  }, 1_200_000);

  test('the vector width changes no bit', async () => {
    const plainest = process.arch === 'x64' ? 'baseline' : 'neon';
    expect(await run('digests', { argument: 2, ...onBuild(plainest) })).toEqual(reference);
  });

  describe('beside WebAssembly', () => {
    test.each([
      ['float64', 1e-13],
      ['float32', 5e-6],
    ])('%s results agree within %f', async (precision, tolerance) => {
      const { gradient, ...others } = await run('differences', { argument: precision });
      expect(Object.entries(others).filter(([, worst]) => !(worst <= tolerance))).toEqual([]);
      expect(Number(gradient)).toBeLessThan(5e-6);
    });
  });
});
