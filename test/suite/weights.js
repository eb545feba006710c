// Weights that round, are tiny or huge, or differ by many orders.
import { stats } from 'tensorstats';
import { Random } from '#core/random.js';
import { assert, assertEqual, plain } from '../support/check.js';
import { range } from '../support/data.js';

const RELATIVE = { floor: 0 };
const ON_CPUS = { on: 'cpus' };
const X = [3, 1, 8, 2, 5, 13];
const Y = [2, 7, 1, 8, 2, 8];
const W = [1, 4, 2, 0, 3, 6];

/** Statistics in which only the ratios of the weights matter. */
const BY_RATIOS = {
  mean: (x, weights) => stats.mean(x, { weights }),
  gmean: (x, weights) => stats.gmean(x, { weights }),
  hmean: (x, weights) => stats.hmean(x, { weights }),
  pmean: (x, weights) => stats.pmean(x, 3, { weights }),
  quantile: (x, weights) =>
    stats.quantile(x, [0, 0.25, 0.5, 0.7, 1], { weights, method: 'averaged_inverted_cdf' }),
  cov: (x, aweights) => stats.cov(x, Y, { aweights }),
  'cov with a mask': (x, aweights) => stats.cov(x, Y, { aweights, mask: [0, 0, 0, 0, 0, 1] }),
  'biased cov': (x, fweights) => stats.cov(x, Y, { fweights, aweights: fweights, bias: true }),
  wassersteinDistance: (x, uWeights) => stats.wassersteinDistance(x, Y, { uWeights }),
  energyDistance: (x, vWeights) => stats.energyDistance(Y, x, { vWeights }),
  histogram: (x, weights) => {
    const { hist, binEdges } = stats.histogram(x, { weights, bins: 3, density: true });
    binEdges.dispose?.();
    return hist;
  },
  gaussianKde: (x, weights) => stats.gaussianKde(x, { weights }).pdf(Y),
  combinePvalues: async (_, weights) =>
    (
      await stats.combinePvalues(
        X.map((x) => x / 20),
        { method: 'stouffer', weights },
      )
    ).statistic,
};

/** The unbiased weighted variance from its pairs, in which nothing cancels. */
function pairwiseVariance(x, w) {
  let [squares, total] = [0, 0];
  for (const i of x.keys()) {
    for (const j of range(i)) {
      squares += w[i] * w[j] * (x[i] - x[j]) ** 2;
      total += 2 * w[i] * w[j];
    }
  }
  return squares / total;
}

export default (test) => {
  for (const [name, run] of Object.entries(BY_RATIOS)) {
    test(
      `${name} takes weights on any scale`,
      async (t) => {
        const x = t.array(X);
        const expected = await plain(await run(x, W));
        const times = (factor) => W.map((weight) => weight * factor);
        for (const factor of [0.1, 1e-300, 2e307]) {
          await t.close(await run(x, times(factor)), expected, RELATIVE, `times ${factor}`);
        }
        for (const factor of [1e-36, 5e37]) {
          await t.close(
            await run(x, t.array(times(factor))),
            expected,
            RELATIVE,
            `times ${factor}`,
          );
        }
      },
      ON_CPUS,
    );
  }

  test('a tie between fractional weights is a tie', async (t) => {
    const options = { weights: t.array([0.1, 0.2, 0.2, 0.1]), method: 'averaged_inverted_cdf' };
    await assertEqual(stats.quantile(t.array([10, 20, 30, 40]), 0.5, options), 25);
  });

  test(
    'weights that round give the quantiles of the counts that they stand for',
    async (t) => {
      const random = new Random(1);
      for (const length of [3, 10, 40, 3000]) {
        const counts = range(length).map(() => 1 + random.below(9));
        const values = range(length).flatMap((value) => new Array(counts[value]).fill(value));
        const total = values.length;
        const places = range(20).map(() => 1 + random.below(total - 1));
        const p = places.map((place) => place / total);
        for (const divisor of [10, 7, total, 3e20]) {
          const weights = t.array(counts.map((count) => count / divisor));
          const by = (method) => stats.quantile(t.array(range(length)), p, { weights, method });
          await assertEqual(
            by('inverted_cdf'),
            places.map((place) => values[place - 1]),
          );
          const halfway = places.map((place) => (values[place - 1] + values[place]) / 2);
          await assertEqual(by('averaged_inverted_cdf'), halfway);
        }
      }
    },
    ON_CPUS,
  );

  test('a light value between or beyond heavy ones keeps its place', async (t) => {
    const [x, heavy] = [t.array([1, 2, 7]), t.onHost ? 1e18 : 1e9];
    const by = (weights, p) =>
      stats.quantile(x, p, { weights: t.array(weights), method: 'averaged_inverted_cdf' });
    await assertEqual(by([heavy, 1, heavy], [0, 0.5, 1]), [1, 2, 7]);
    await assertEqual(by([1e-30, 1e30, 1e-30], [0, 0.5, 1]), [1, 2, 7]);
  });

  test(
    'counts may be too many to number, or add up to a whole number only nearly',
    async (t) => {
      const x = t.array([10, 20, 30]);
      for (const count of [3, 2e7, 1e30]) {
        const weights = t.array([count, count, 2 * count]);
        await t.close(stats.quantile(x, [0.25, 0.4, 0.5], { weights }), [17.5, 20, 25]);
      }
      const tenths = { weights: t.array(new Array(30).fill(0.1)), method: 'lower' };
      await assertEqual(stats.quantile(t.array(range(30)), [0.5, 1], tenths), [10, 20]);
      await assertEqual(t.warnings, []);
    },
    ON_CPUS,
  );

  test(
    'quantile warns of counts that sum to about 1',
    async (t) => {
      const x = t.array([1, 2, 3]);
      await plain(stats.quantile(x, 0.5, { weights: [0, 1, 0] }));
      await plain(stats.quantile(x, 0.5, { weights: [0.2, 0.3, 0.5], method: 'inverted_cdf' }));
      await assertEqual(t.warnings, []);
      await plain(stats.quantile(x, 0.5, { weights: [0.2, 0.3, 0.5] }));
      assert(/reads weights as counts/.test(t.warnings[0]), 'no warning');
    },
    ON_CPUS,
  );

  test('cov holds where one observation outweighs the rest', async (t) => {
    for (const [x, w] of [
      [
        [1, 2, 4],
        [1, 1e-6, 1e-6],
      ],
      [
        [1.1, 2.3, 4.7],
        [1e-20, 0.7, 3e-20],
      ],
      [
        [1.1, 2.3, 1e12],
        [0.3, 0.7, 1e-25],
      ],
    ]) {
      const expected = pairwiseVariance(x, w);
      await t.close(stats.cov(t.array(x), { aweights: w }), expected, RELATIVE);
      const masked = { aweights: [...w, 1e15], mask: [0, 0, 0, 1] };
      await t.close(stats.cov(t.array([...x, 9]), masked), expected, RELATIVE);
    }
  });

  test(
    'cov gives NaN for a pair whose weights leave its freedom to rounding',
    async (t) => {
      const rows = t.array([
        [1, 2, 4, 8],
        [NaN, 2, 4, 8],
      ]);
      const options = { aweights: [2, 1, 1e-14, 1e-14], nanPolicy: 'omit' };
      await t.close(stats.cov(rows, options), [
        [0.5, NaN],
        [NaN, NaN],
      ]);
    },
    ON_CPUS,
  );

  test('a light value far out counts in distances and entropy', async (t) => {
    const [far, uWeights] = [t.array([0, 1e25]), t.array([1, 1e-25])];
    await t.close(stats.wassersteinDistance(far, [0], { uWeights }), 1);
    await t.close(stats.energyDistance(far, [0], { uWeights }), Math.sqrt(2e-25), RELATIVE);
    await t.close(stats.entropy(uWeights), 1e-25 * (1 + 25 * Math.LN10), RELATIVE);
    await t.close(stats.entropy(t.array([1, 1]), [1e15, 1e-30]), 22.5 * Math.LN10 - Math.LN2);
  });
};
