import fc from 'fast-check';
import { configure, stats } from 'tensorstats';

let previous;
beforeAll(() => (previous = configure({ onWarning() {} })));
afterAll(() => configure(previous));

const SEEDED = { seed: 6, numRuns: 15 };
const sample = fc
  .array(fc.integer({ min: -40, max: 40 }), { minLength: 8, maxLength: 25 })
  .map((values) => [...values, -50, 50]);
const normal = (size, seed) => stats.norm().rvs({ size, seed });

test('p-values lie from 0 to 1', () =>
  fc.assert(
    fc.asyncProperty(sample, sample, async (x, y) => {
      const results = await Promise.all([
        stats.shapiro(x),
        stats.normaltest(x),
        stats.anderson(x, { dist: 'logistic' }),
        stats.anderson(x, { dist: 'gumbel_l' }),
        stats.kstest(x, 'norm', { args: [0, 20] }),
        stats.cramervonmises(x, 'norm', { args: [0, 20] }),
        stats.ks2samp(x, y),
      ]);
      return results.every(({ pvalue }) => pvalue >= 0 && pvalue <= 1);
    }),
    SEEDED,
  ));

test('swapping the samples and the alternative keeps the p-value', () =>
  fc.assert(
    fc.asyncProperty(sample, sample, async (x, y) => {
      const rows = [x, y].map((values) => values.slice(0, 2).map(Math.abs));
      for (const [alternative, opposite] of [
        ['less', 'greater'],
        ['two-sided', 'two-sided'],
      ]) {
        const [ks, fisher] = [
          await stats.ks2samp(x, y, { alternative }),
          await stats.fisherExact(rows, { alternative }),
        ];
        expect((await stats.ks2samp(y, x, { alternative: opposite })).pvalue).toBeCloseTo(
          ks.pvalue,
          12,
        );
        expect(
          (await stats.fisherExact([rows[1], rows[0]], { alternative: opposite })).pvalue,
        ).toBeCloseTo(fisher.pvalue, 12);
      }
    }),
    SEEDED,
  ));

test.each([
  ['shapiro', (x) => stats.shapiro(x, { axis: 0 })],
  ['skewtest', stats.skewtest],
  ['anderson', stats.anderson],
  ['kstest', (x) => stats.kstest(x, 'norm')],
  ['cramervonmises', (x) => stats.cramervonmises(x, 'norm')],
  ['ks2samp', (x) => stats.ks2samp(x, normal([31, 20_000], 2))],
])('under the null, %s rejects at the nominal rate', async (_, run) => {
  const { pvalue } = await run(normal([20, 20_000], 1));
  const rate = pvalue.data.filter((p) => p < 0.05).length / 20_000;
  expect(Math.abs(rate - 0.05)).toBeLessThan(0.006);
});

test('the exact tail of ks2samp survives', async () => {
  const from = (start, length) => Array.from({ length }, (_, i) => start + i);
  for (const n of [300, 200]) {
    const { pvalue } = await stats.ks2samp(from(0, 300), from(1000, n));
    const orders = from(1, n).reduce((product, k) => (product * (300 + k)) / k, 1);
    expect(pvalue * orders).toBeCloseTo(2, 10);
  }
});

test('ks1samp passes args to a function, and refuses what is no distribution function', async () => {
  const x = [1, 2, 4];
  expect((await stats.ks1samp(x, (v, top) => v / top, { args: [10] })).statistic).toBeCloseTo(
    0.6,
    14,
  );
  await expect(stats.ks1samp(x, (v) => v)).rejects.toThrow('must return a probability');
  await expect(stats.ks1samp(x, 'norm')).rejects.toThrow('a frozen distribution or a function');
  await expect(stats.ks1samp(x, stats.t([2, 3]))).rejects.toThrow('parameters must be numbers');
  await expect(stats.kstest(x, stats.norm(), { args: [1] })).rejects.toThrow(
    'args must be left out',
  );
});

test('symmetric data score no skewness, and two points score light tails', async () => {
  expect((await stats.skewtest([1, 2, 3, 4, 5, 6, 7, 8, 9])).pvalue).toBeCloseTo(1, 12);
  const flat = Array.from({ length: 400 }, (_, i) => i % 2);
  expect((await stats.kurtosistest(flat)).statistic).toBeCloseTo(-41.64178064973804, 8);
});

test('an empty cell has a finite Freeman-Tukey divergence', async () => {
  const { statistic } = await stats.powerDivergence([0, 2, 4], { lambda: 'freeman-tukey' });
  expect(statistic).toBeCloseTo(4 * (2 + (2 - Math.SQRT2) ** 2), 12);
});

test('fisherExact draws random tables where there are too many', async () => {
  const table = [
    [30, 25, 22, 28],
    [24, 31, 27, 20],
    [21, 26, 33, 25],
    [29, 22, 24, 32],
  ];
  const { pvalue } = await stats.fisherExact(table, { seed: 1, nResamples: 2000 });
  expect(Math.abs(pvalue - (await stats.chi2Contingency(table)).pvalue)).toBeLessThan(0.04);
});
