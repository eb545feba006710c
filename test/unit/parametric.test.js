import fc from 'fast-check';
import { stats } from 'tensorstats';
import { normals } from '../support/data.js';

const SEEDED = { seed: 6, numRuns: 25 };
const OPPOSITE = { less: 'greater', greater: 'less', 'two-sided': 'two-sided' };
const sample = fc.uniqueArray(fc.integer({ min: -500, max: 500 }), { minLength: 6, maxLength: 6 });
const alternatives = fc.constantFrom(...Object.keys(OPPOSITE));

function expectRelative(actual, expected, tolerance) {
  expect(Math.abs(actual / expected - 1)).toBeLessThan(tolerance);
}

test.each([
  ['Student', (a, b, options) => stats.ttestInd(a, b, options)],
  ['Welch', (a, b, options) => stats.ttestInd(a, b, { ...options, equalVar: false })],
  ['Yuen', (a, b, options) => stats.ttestInd(a, b, { ...options, trim: 0.2 })],
  ['paired', (a, b, options) => stats.ttestRel(a, b, options)],
  ['Dunnett', (a, control, options) => stats.dunnett([a], { ...options, control })],
])('%s: p lies in [0, 1], and swapping the samples and the alternative keeps it', (_, run) =>
  fc.assert(
    fc.asyncProperty(sample, sample, alternatives, async (a, b, alternative) => {
      const pvalueOf = ({ pvalue }) => pvalue.data?.[0] ?? pvalue;
      const p = pvalueOf(await run(a, b, { alternative }));
      expect(p >= 0 && p <= 1).toBe(true);
      expectRelative(pvalueOf(await run(b, a, { alternative: OPPOSITE[alternative] })), p, 1e-10);
    }),
    SEEDED,
  ),
);

describe('under the null, 20,000 batched tests reject at the nominal rate', () => {
  const SLICES = 20_000;
  const [a, b, c] = [1, 2, 3].map((seed) => ({
    data: new Float64Array(normals(20 * SLICES, seed)),
    shape: [20, SLICES],
  }));

  test.each([
    ['ttest1samp', () => stats.ttest1samp(a, 0)],
    ['ttestInd', () => stats.ttestInd(a, b, { equalVar: false })],
    ['ttestRel', () => stats.ttestRel(a, b, { alternative: 'less' })],
    ['fOneway', () => stats.fOneway([a, b, c])],
    ['bartlett', () => stats.bartlett([a, b, c])],
    ['pearsonr', () => stats.pearsonr(a, b)],
    ['dunnett', () => stats.dunnett([a, b], { control: c })],
    ['tukeyHsd', () => stats.tukeyHsd([a, b, c])],
  ])('%s', async (_, run) => {
    const { data } = (await run()).pvalue;
    // A family rejects if any of its comparisons does.
    const rejects = new Uint8Array(SLICES);
    data.forEach((p, i) => (rejects[i % SLICES] |= p < 0.05));
    const rate = rejects.reduce((sum, flag) => sum + flag, 0) / SLICES;
    expect(Math.abs(rate - 0.05)).toBeLessThan(4 * Math.sqrt((0.05 * 0.95) / SLICES));
  });
});

describe('multiple comparisons', () => {
  const group = (seed, offset, size = 60) => normals(size, seed, { offset });

  test.each([0, 1, 5, 40])('keep their relative accuracy at a shift of %d', async (shift) => {
    const [a, b, c] = [group(1, shift), group(2, 0, 25), group(3, 0)];
    for (const alternative of Object.keys(OPPOSITE)) {
      const single = await stats.dunnett([a], { control: b, alternative });
      expectRelative(
        single.pvalue.get(0),
        (await stats.ttestInd(a, b, { alternative })).pvalue,
        1e-9,
      );
    }
    const { pvalue } = await stats.tukeyHsd([a, b, c]);
    const t = (await stats.dunnett([a, b], { control: c })).statistic.get(0);
    expectRelative(
      pvalue.get(0, 2),
      stats.studentizedRange(3, 142).sf(Math.SQRT2 * Math.abs(t)),
      1e-9,
    );
  });

  test('an interval reaches zero at the level of its p-value', async () => {
    const result = await stats.dunnett([group(1, 0.6), group(2, 0, 9)], { control: group(3, 0) });
    const { low } = result.confidenceInterval({ confidenceLevel: 1 - result.pvalue.get(0) });
    expect(low.get(0)).toBeCloseTo(0, 9);
  });

  test('print a table, and keep their methods out of JSON', async () => {
    const samples = [
      [1, 2, 3],
      [2, 3, 4],
      [6, 7, 8],
    ];
    const result = await stats.dunnett(samples.slice(1), {
      control: samples[0],
      alternative: 'less',
    });
    expect(String(result)).toMatch(/\n1 - control +5 +6\.12372 +0\.9999\d* +-Infinity +6\.9\d+$/);
    expect(Object.keys(JSON.parse(JSON.stringify(result)))).toEqual([
      'statistic',
      'pvalue',
      'difference',
    ]);
    expect(String(await stats.tukeyHsd(samples)).match(/^\d - \d/gm)).toEqual([
      '0 - 1',
      '0 - 2',
      '1 - 2',
    ]);
    const batches = [1, 2].map((seed) => ({ data: group(seed, 0), shape: [10, 2, 3] }));
    expect(String(await stats.tukeyHsd(batches))).toMatch(/slice \[0, 2\][^]*… and 3 more$/);
  });

  test('report progress, and stop when aborted', async () => {
    const batches = [1, 2].map((seed) => ({ data: group(seed, 0, 1000), shape: [5, 200] }));
    const controller = new AbortController();
    const onProgress = (fraction) => fraction > 0.5 && controller.abort(new Error('enough'));
    await expect(
      stats.tukeyHsd(batches, { signal: controller.signal, onProgress }),
    ).rejects.toThrow('enough');
  });
});
