import fc from 'fast-check';
import { configure, stats } from 'tensorstats';
import { normals, range } from '../support/data.js';

const x = Array.from(normals(12, 1));
const y = Array.from(normals(12, 2));
const sum = (values) => values.reduce((a, b) => a + b);

describe('resampling', () => {
  test('a seed fixes the result, whatever the batch', async () => {
    const runs = [
      (options) => stats.bootstrap([x, y], stats.ttestInd, options),
      (options) => stats.permutationTest([x, y], stats.ttestInd, options),
    ];
    for (const run of runs) {
      const result = await run({ nResamples: 50, seed: 1 });
      expect(await run({ nResamples: 50, seed: 1, batch: 7 })).toEqual(result);
      expect(await run({ nResamples: 50, seed: 2 })).not.toEqual(result);
    }
  });

  test('extending a bootstrap equals one longer run', async () => {
    const run = (options) => stats.bootstrap([[x, y]], stats.std, { axis: 1, seed: 3, ...options });
    const bootstrapResult = await run({ nResamples: 30 });
    expect(await run({ nResamples: 40, bootstrapResult })).toEqual(await run({ nResamples: 70 }));
  });

  test("the bootstrap error of a mean is the sample's, and pairs stay together", async () => {
    const { standardError } = await stats.bootstrap([x], stats.mean, { seed: 1 });
    expect(standardError / stats.sem(x, { ddof: 0 })).toBeCloseTo(1, 1);
    const options = { nResamples: 50, seed: 1, vectorized: false, method: 'percentile' };
    const gap = (a, b) => sum(a) - sum(b);
    const errorOf = async (paired) =>
      (await stats.bootstrap([x, x], gap, { ...options, paired })).standardError;
    expect(await errorOf(true)).toBe(0);
    expect(await errorOf(false)).toBeGreaterThan(1);
  });

  test('paired samples lose a pair to a NaN in either', async () => {
    const options = { permutationType: 'pairings', nResamples: 50, seed: 1, nanPolicy: 'omit' };
    const run = (data) => stats.permutationTest(data, stats.pearsonr, options);
    expect(await run([x.with(0, NaN), y.with(1, NaN)])).toEqual(
      await run([x.slice(2), y.slice(2)]),
    );
  });

  test.each(['independent', 'samples', 'pairings'])(
    'random permutations of type %s approach the exact test',
    async (permutationType) => {
      const n = { independent: 8, samples: 12, pairings: 5 }[permutationType];
      const statistic = permutationType === 'pairings' ? stats.pearsonr : stats.ttestInd;
      const run = (nResamples) =>
        stats.permutationTest([x.slice(0, n), y.slice(0, n)], statistic, {
          permutationType,
          nResamples,
          alternative: 'less',
          seed: 1,
        });
      expect(Math.abs((await run(4000)).pvalue - (await run(Infinity)).pvalue)).toBeLessThan(0.025);
    },
  );

  test('swapping the samples and the alternative keeps an exact p-value', async () => {
    const sample = fc.array(fc.integer({ min: -5, max: 5 }), { minLength: 2, maxLength: 4 });
    const gap = (a, b) => sum(a) / a.length - sum(b) / b.length;
    const run = async (data, alternative) =>
      (await stats.permutationTest(data, gap, { alternative, vectorized: false })).pvalue;
    const property = fc.asyncProperty(sample, sample, async (a, b) => {
      const pvalue = await run([a, b], 'less');
      expect(pvalue > 0 && pvalue <= 1).toBe(true);
      expect(await run([b, a], 'greater')).toBe(pvalue);
    });
    await fc.assert(property, { seed: 2024, numRuns: 30 });
  });

  test('20,000 tests under the null reject at the nominal rate', async () => {
    const data = { data: normals(120000, 5), shape: [20000, 6] };
    const options = { axis: 1, alternative: 'greater', seed: 1 };
    const results = [
      await stats.permutationTest([data], stats.mean, { ...options, permutationType: 'samples' }),
      await stats.monteCarloTest(data, stats.norm(), stats.mean, options),
    ];
    for (const { pvalue } of results) {
      const rate = pvalue.data.filter((p) => p <= 1 / 16).length / 20000;
      expect(Math.abs(rate - 1 / 16)).toBeLessThan(0.008);
    }
  });

  test('progress rises to 1', async () => {
    const seen = [];
    await stats.bootstrap([x], stats.mean, { batch: 2000, onProgress: (done) => seen.push(done) });
    expect(seen).toEqual(seen.toSorted((a, b) => a - b));
    expect(seen.length).toBeGreaterThan(5);
    expect(seen.at(-1)).toBe(1);
  });

  test('constant, short and empty samples give NaN and one warning', async () => {
    const onWarning = jest.fn();
    const previous = configure({ onWarning });
    try {
      for (const sample of [[2, 2, 2], [1], []]) {
        const { confidenceInterval } = await stats.bootstrap([sample], stats.mean);
        expect(confidenceInterval).toEqual({ low: NaN, high: NaN });
      }
      expect((await stats.permutationTest([[], x], stats.ttestInd)).pvalue).toBeNaN();
      expect((await stats.monteCarloTest([], stats.norm(), stats.mean)).pvalue).toBeNaN();
      expect(onWarning).toHaveBeenCalledTimes(5);
      const none = await stats.bootstrap([{ data: [], shape: [5, 0] }], stats.mean);
      expect(none.bootstrapDistribution.shape).toEqual([0, 9999]);
    } finally {
      configure(previous);
    }
  });

  const { bootstrap, permutationTest, monteCarloTest, mean, norm } = stats;
  const ragged = { axis: 1, mask: [range(12).map((i) => i < 1), range(12).map((i) => i < 2)] };
  test.each([
    ['one sample as [x]', () => bootstrap(x, mean)],
    ['statistic must be a function', () => bootstrap([x], 'mean')],
    ['vectorized: false', () => bootstrap([x], () => 1)],
    ['must return a number', () => bootstrap([x], (a) => a, { vectorized: false })],
    ['same length', () => bootstrap([x, [1]], stats.pearsonr, { paired: true })],
    ['at least 1', () => bootstrap([x], mean, { nResamples: 0 })],
    [
      'of shape []',
      () => bootstrap([x], mean, { bootstrapResult: { bootstrapDistribution: [x] } }),
    ],
    ['at least 2 samples', () => permutationTest([x], mean)],
    ['too many', () => permutationTest([range(40), x], stats.ttestInd, { nResamples: Infinity })],
    ['rvs must be', () => monteCarloTest(x, 'norm', mean)],
    ['one entry for each', () => monteCarloTest([x, y], [norm()], mean)],
    ['the size that it is asked for', () => monteCarloTest(x, () => x, mean)],
    ['one null distribution', () => monteCarloTest([x, y], norm(), mean, ragged)],
  ])('refuses with "%s"', (message, run) => expect(run()).rejects.toThrow(message));
});
