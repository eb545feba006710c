// Random resampling cannot match SciPy's digits, so it is held to what theory gives.
import { stats, TensorStatsError } from 'tensorstats';
import { normals, toRows } from '../support/data.js';

const DRAWS = 4000;
const METHODS = {
  permutation: new stats.PermutationMethod({ nResamples: DRAWS, seed: 1 }),
  'Monte Carlo': new stats.MonteCarloMethod({ nResamples: DRAWS, seed: 1 }),
};

const [a, b] = [1, 2].map((seed) => toRows(normals(3 * 40, seed), 40));
a[1][0] = NaN;

/** Within four standard errors, and what the theory itself may be off by. */
function expectNear(estimates, expected, slack = 0.01) {
  [estimates].flat().forEach((estimate, i) => {
    const p = [expected].flat()[i];
    expect(Math.abs(estimate - p)).toBeLessThan(4 * Math.sqrt((p * (1 - p)) / DRAWS) + slack);
  });
}

describe.each(Object.entries(METHODS))('the %s method', (_, method) => {
  test.each(['ttestInd', 'pearsonr'])(
    'agrees with %s on normal slices of two sizes',
    async (name) => {
      const options = { axis: 1, nanPolicy: 'omit', alternative: 'less' };
      const theory = await stats[name](a, b, options);
      const resampled = await stats[name](a, b, { ...options, method });
      expect(resampled.statistic).toEqual(theory.statistic);
      expect(resampled.pvalue).not.toEqual(theory.pvalue);
      expectNear(resampled.pvalue.toArray(), theory.pvalue.toArray());
    },
  );

  test('keeps a NaN to its slice', async () => {
    const { pvalue } = await stats.ttestInd(a, b, { axis: 1, method });
    expect(pvalue.toArray().map(Number.isNaN)).toEqual([false, true, false]);
  });

  test('agrees with the tests of a table', async () => {
    const table = [
      [30, 22, 25],
      [21, 30, 27],
    ];
    const { pvalue, dof } = await stats.chi2Contingency(table, { correction: false, method });
    expectNear(pvalue, (await stats.chi2Contingency(table)).pvalue);
    expect(dof).toBeNaN();
    const exact = await stats.fisherExact(table);
    expectNear((await stats.fisherExact(table, { method })).pvalue, exact.pvalue, 0);
  });

  test('reports progress, and can be aborted', async () => {
    const controller = new AbortController();
    const options = { signal: controller.signal, onProgress: () => controller.abort('enough') };
    await expect(stats.ttestInd(a[0], b[0], { ...options, method })).rejects.toBe('enough');
  });
});

test.each(['norm', 'expon', 'logistic', 'gumbel_l', 'gumbel_r'])(
  "anderson's simulation for %s agrees with its tables",
  async (dist) => {
    const family = { expon: stats.expon, logistic: stats.logistic, norm: stats.norm }[dist];
    const draws = (family ?? stats.gumbelR)().rvs({ size: [60, 30], seed: 3 });
    const x = draws.toArray().map((row) => row.map((v) => (dist === 'gumbel_l' ? -v : v)));
    const tabled = await stats.anderson(x, { dist, axis: 1 });
    const simulated = await stats.anderson(x, { dist, axis: 1, method: METHODS['Monte Carlo'] });
    const levels = tabled.significanceLevel.toArray().map((level) => level / 100);
    const isInside = (_, row) =>
      tabled.pvalue.get(row) < Math.max(...levels) && tabled.pvalue.get(row) > Math.min(...levels);
    const inside = (result) => result.pvalue.toArray().filter(isInside);
    expect(inside(tabled).length).toBeGreaterThan(3);
    expectNear(inside(simulated), inside(tabled));
  },
);

test('a Monte Carlo method draws from its rvs', async () => {
  const rvs = [stats.norm({ loc: 50 }), stats.norm()];
  const method = new stats.MonteCarloMethod({ nResamples: 99, rvs });
  const { pvalue } = await stats.ttestInd(a[0], b[0], { alternative: 'less', method });
  expect(pvalue).toBe(0.01);
  await expect(stats.anderson(a[0], { method })).rejects.toThrow('without rvs');
  expect(() => new stats.MonteCarloMethod({ rvs: 3 })).toThrow(TensorStatsError);
});
