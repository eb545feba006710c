import { stats } from 'tensorstats';
import { assertEqual, assertThrows } from '../support/check.js';
import { normals } from '../support/data.js';

/** Values near 1000 that repeat a block, so that the exact moments are those of the block. */
function longSlice(length) {
  const block = normals(1000, 3, { offset: 1000 });
  const values = new Float32Array(length);
  for (let at = 0; at < length; at += block.length) {
    values.set(block, at);
  }
  const mean = block.reduce((sum, x) => sum + x, 0) / block.length;
  const std = Math.sqrt(block.reduce((sum, x) => sum + (x - mean) ** 2, 0) / block.length);
  return { values, mean, std };
}

export default (test) => {
  test(
    'the mean and deviation of millions of values near 1000 keep their accuracy',
    async (t) => {
      const { values, mean, std } = longSlice(t.onGpu ? 4e6 : 2e7);
      const a = t.array(values, [values.length]);
      // Far tighter than promised for the mean, whose first digits the offset gives away.
      await t.close(stats.mean(a), mean, { tolerance: 2e-7 });
      await t.close(stats.std(a), std, { floor: 0 });
    },
    { on: ['wasm', 'gpus'] },
  );

  test(
    'a quantile of a long slice lies between the right two values',
    async (t) => {
      const steps = new Float32Array(100001).map((_, i) => (i > 70000 ? 1 : 0));
      await t.close(stats.quantile(t.array(steps, [steps.length]), [0.7, 0.700003]), [0, 0.3]);
    },
    { on: 'cpus' },
  );

  test(
    'infinities are ordinary values of an order statistic',
    async (t) => {
      const a = t.array([1, 2, Infinity]);
      await assertEqual(stats.quantile(a, [0.5, 0.75, 1]), [2, Infinity, Infinity]);
      await assertEqual(stats.medianAbsDeviation(a), 1);
      await assertEqual(stats.wassersteinDistance(a, a), 0);
      await assertEqual(stats.mean(a), Infinity);
    },
    { on: 'cpus' },
  );

  test(
    'a NaN is in no bin, and a NaN value spoils only its own',
    async (t) => {
      const [x, values] = [t.array([0, 1, 3, NaN]), t.array([NaN, 5, 7, 9])];
      const bins = { bins: 2, range: [0, 4] };
      await assertEqual(stats.histogram(x, bins), { hist: [2, 1] });
      await assertEqual(stats.histogram(x, { bins: 2 }), { hist: [NaN, NaN] });
      await assertEqual(stats.binnedStatistic(x, values, bins), {
        statistic: [NaN, 7],
        binnumber: [1, 1, 2, 3],
      });
      const statistic = (inBin) => inBin.length + inBin[0];
      await assertEqual(
        stats.binnedStatistic(x, values, { ...bins, statistic, nanPolicy: 'omit' }),
        { statistic: [6, 8] },
      );
    },
    { on: 'cpus' },
  );

  test('an ecdf is a step function with confidence bounds', async (t) => {
    const { cdf, sf } = stats.ecdf(t.array([2, 1, 3, 2]));
    const points = t.array([0, 1, 2.5, Infinity, NaN]);
    await t.close(
      t.withoutReads(() => cdf.evaluate(points)),
      [0, 0.25, 0.75, 1, NaN],
    );
    // From SciPy.
    const limits = { tolerance: 1e-8 };
    await t.close(
      sf.confidenceInterval(),
      {
        low: { probabilities: [0.32565535, 0, NaN] },
        high: { probabilities: [1, 0.67434465, NaN] },
      },
      limits,
    );
    await t.close(
      cdf.confidenceInterval({ method: 'log-log' }),
      {
        low: { probabilities: [0.03945136, 0.33467466, NaN] },
        high: { probabilities: [0.87205308, 0.99105218, NaN] },
      },
      limits,
    );
  });

  test(
    'the draws, marginals and products of a density estimate agree with it',
    async (t) => {
      const dataset = [
        [0, 1, 3, 4, 8],
        [1, 0, 4, 2, 9],
      ];
      const kde = stats.gaussianKde(dataset, { bwMethod: (own) => own.scottsFactor() / 2 });
      const draws = kde.resample({ size: 20000, seed: 1 });
      await assertEqual(
        draws.data.slice(-3),
        kde.resample({ size: 20000, seed: 1 }).data.slice(-3),
      );
      const spread = stats
        .cov(dataset, { bias: true })
        .data.map((entry, i) => entry + kde.covariance.data[i]);
      await t.close(stats.cov(draws).data, spread, { tolerance: 0.03 });
      await t.close(
        kde.marginal(-1).pdf(2),
        stats.gaussianKde(dataset[1], { bwMethod: kde.factor }).pdf(2),
      );
      await t.close(kde.integrateKde(kde), stats.mean(kde.pdf(draws)), {
        tolerance: 0.03,
        floor: 0,
      });
    },
    { on: 'host' },
  );

  test(
    'bad arguments are named',
    async (t) => {
      const a = t.array([
        [1, 2, 4],
        [3, 5, 6],
      ]);
      for (const [run, pattern] of [
        [() => stats.pmean(a, Infinity), /pmean: p must be a finite number/],
        [() => stats.moment(a, { order: 1.5 }), /order must be an integer/],
        [
          () => stats.quantile(a, [[0.1], [0.2]], { keepdims: false }),
          /keepdims can be false only/,
        ],
        [() => stats.scoreatpercentile(a, 101), /per must be a number from 0 to 100/],
        [() => stats.circmean(a, { high: -1 }), /high must be greater than low/],
        [() => stats.histogram(a, { bins: [2, 1] }), /ascending order/],
        [() => stats.histogram(a, { bins: 'fd', axis: 1 }), /needs a single slice/],
        [() => stats.cov(a, [1, 2]), /y must have 3 observations/],
        [() => stats.cov(a, { aweights: [1, 2] }), /aweights must have shape \[3\]/],
        [() => stats.cov(a, a, { y: a }), /y is given twice/],
        [
          () => stats.obrientransform([a, [1, NaN]], { nanPolicy: 'raise' }),
          /samples\[1\] contains NaN/,
        ],
        [() => stats.ecdf(t.array([1, NaN])), /sample contains NaN/],
        [
          () =>
            stats.gaussianKde([
              [1, 2, 4],
              [2, 4, 8],
            ]),
          /not positive definite/,
        ],
        [() => stats.gaussianKde(a).pdf([1, 2, 3]), /points must have shape \[2, count\]/],
      ]) {
        await assertThrows(run, pattern);
      }
      const negative = () => stats.quantile(t.array([1, 2]), 0.5, { weights: [1, -1] });
      await (t.onHost ? assertThrows(negative, /not negative/) : assertEqual(negative(), NaN));
    },
    { on: 'cpus' },
  );

  test(
    'medianAbsDeviation gives a function as center the values that count in each slice',
    async (t) => {
      const x = t.array([
        [1e6 + 1, NaN, 1e6 + 2, 1e6 + 8],
        [4, 1, 0, 9],
        [NaN, NaN, NaN, NaN],
      ]);
      const center = (values) => Math.min(...values) + 0.03125;
      const result = stats.medianAbsDeviation(x, { axis: 1, center, nanPolicy: 'omit' });
      await t.close(result, [0.96875, 2.46875, NaN]);
      await t.close(stats.medianAbsDeviation(x, { axis: 1, center }), [NaN, 2.46875, NaN]);
    },
    { on: 'cpus' },
  );

  test(
    'setBandwidth gives the estimate with that bandwidth, and leaves the old one',
    async (t) => {
      const estimate = (bwMethod) => stats.gaussianKde([0, 1, 5], { weights: [1, 2, 1], bwMethod });
      const kde = estimate(2);
      await t.close(kde.setBandwidth('silverman').pdf([0, 3]), estimate('silverman').pdf([0, 3]));
      await t.close([kde.factor, kde.setBandwidth().factor], [2, 2]);
    },
    { on: 'host' },
  );
};
