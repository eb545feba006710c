// Inputs near the ends of the range of a type, where powers and sums leave it and the results do not.
import * as tf from '@tensorflow/tfjs';
import { preprocessing, stats } from 'tensorstats';
import { assert, assertThrows } from '../support/check.js';
import { runFormula } from '../support/evaluate.js';

const RELATIVE = { floor: 0 };

/** Angles, and their remainders by 2π from mpmath. Float32 holds the first list exactly. */
const ANGLES = [
  [3000000.0, 5.210492805922382],
  [1700000000.0, 1.6098907506703135],
  [-5000000136282112.0, 3.401416658664698],
  [9.999999562023526e24, 5.865267243678889],
  [3.0000000054977558e38, 2.076353265201095],
];
const FLOAT64_ANGLES = [
  [1700000000.123, 1.7328906572102305],
  [1e22, 5.263007914620499],
  [-1e150, 3.9039539623863133],
  [1.7e308, 5.645600998671502],
];

export default (test) => {
  test('moments of tiny values keep their shape', async (t) => {
    const unit = t.onHost ? 1e-120 : 1e-30;
    const x = t.array([1, 2, 4, 9].map((value) => value * unit));
    await t.close(stats.kurtosis(x), -1);
    await t.close(stats.std(x), Math.sqrt(9.5) * unit, RELATIVE);
  });

  test('values whose sum and range overflow have a mean and a deviation', async (t) => {
    const unit = t.onHost ? 1.7e308 : 3.3e38;
    const x = t.array([1, -1, 1, -1, 1, 1, 1, 1].map((value) => value * unit));
    await t.close(stats.mean(x), 0.5 * unit);
    await t.close(stats.std(x), Math.sqrt(0.75) * unit);
  });

  test('a divisor may be so large that its reciprocal is subnormal', async (t) => {
    await t.close(stats.std(t.array([9e37, -9e37]), { ddof: 0 }), 9e37);
    await t.close(stats.zscore(t.array([3e38, -3e38])), [1, -1]);
    await t.close(stats.variation(t.array([1e38, 3e38])), 0.5);
    await t.close(stats.hmean(t.array([1e38, 3e38])), 1.5e38);
    await t.close(stats.entropy(t.array([1e38, 1e38])), Math.LN2);
    const quotients = runFormula(
      t,
      (a, b) => a.div(b),
      [[1e38, -3e38, 1e10]],
      [[2e38, 3e38, 1e38]],
    );
    await t.close(quotients, [[0.5, -1, 1e-28]], RELATIVE);
  });

  test(
    'a gradient may divide by such a value too',
    async (t) => {
      const slopes = tf.grad((x) => stats.gmean(x))(t.array([1e38, 1e38]));
      await t.close(slopes, [0.5, 0.5]);
    },
    { on: 'tensors' },
  );

  test('the scalers take features whose range overflows', async (t) => {
    const unit = t.onHost ? 1.7e308 : 3.3e38;
    const x = t.array([-unit, unit, unit, unit]);
    const scores = [-3, 1, 1, 1].map((value) => value / Math.sqrt(3));
    await t.close(await new preprocessing.StandardScaler().fitTransform(x), scores);
    await t.close(await new preprocessing.MinMaxScaler().fitTransform(x), [0, 1, 1, 1]);
    const robust = new preprocessing.RobustScaler({ quantileRange: [0, 100] });
    await assertThrows(() => robust.fit([-1.7e308, 1.7e308]), /exceeds the greatest number/);
  });

  test('a fit beyond float32 serves a tensor', async (t) => {
    const scaler = await new preprocessing.StandardScaler().fit([1e180, 2e180, 6e180]);
    await t.close(scaler.transform(t.array([5])), [-3 / Math.sqrt(14 / 3)]);
  });

  test('each bin has its own scale', async (t) => {
    const values = t.array([1e-25, 2e-25, 4e-25, 1e25, 2e25, 4e25]);
    const { statistic, ...bins } = stats.binnedStatistic([0, 0, 0, 1, 1, 1], values, {
      statistic: 'std',
      bins: 2,
    });
    tf.dispose(bins);
    await t.close(
      statistic,
      [1e-25, 1e25].map((unit) => (unit * Math.sqrt(14)) / 3),
      RELATIVE,
    );
  });

  test('a power transform is finite where only its power overflows', async (t) => {
    const lmbda = t.onHost ? 1030 : 133;
    const expected = (2 ** (lmbda - 10) / lmbda) * 2 ** 10;
    await t.close(stats.boxcox(t.array([2]), { lmbda }), [expected]);
    await t.close(stats.yeojohnson(t.array([1]), { lmbda }), [expected]);
  });

  test(
    'Yeo-Johnson finds the huge lambda of tiny data',
    async (t) => {
      for (const unit of t.onHost ? [1e-150, 1e-300] : [1e-30]) {
        const { lmbda } = await stats.yeojohnson(t.array([7 * unit, 9 * unit, 10 * unit]));
        await t.close(lmbda * unit, 0.2706385352311303, RELATIVE);
      }
    },
    { on: 'cpus' },
  );

  test(
    'slopes beyond float32 are still put in order',
    async (t) => {
      const x = t.array([0, 1, 2, 3, 4].map((value) => value * 2 ** -100));
      const y = t.array([0, 9, 4, 6, 8].map((value) => value * 2 ** 100));
      await t.close((await stats.theilslopes(y, x)).slope, 2 ** 201);
    },
    { on: 'cpus' },
  );

  test(
    'wilcoxon warns of differences that overflow',
    async (t) => {
      await stats.wilcoxon([1e308, 1.5e308, 1], [-1e308, -1e308, 3]);
      assert(/exceeds the greatest number/.test(t.warnings[0]), 'no warning');
    },
    { on: 'host' },
  );

  test('an angle of any size has its direction', async (t) => {
    const cases = t.onHost ? [...ANGLES, ...FLOAT64_ANGLES] : ANGLES;
    const angles = t.array(cases.map(([angle]) => [angle, angle]));
    const radians = t.withoutReads(() => stats.circmean(angles, { axis: 1 }));
    await t.close(
      radians,
      cases.map(([, remainder]) => remainder),
    );
    const degrees = cases.map(([angle]) => ((angle % 360) + 360) % 360);
    await t.close(stats.circmean(angles, { axis: 1, high: 360 }), degrees);
  });

  test('large angles have the spread of their remainders', async (t) => {
    const [angles, remainders] = [0, 1].map((at) => ANGLES.map((pair) => pair[at]));
    await t.close(stats.circvar(t.array(angles)), stats.circvar(remainders));
    const offsets = [0, 1, 3].map((steps) => steps * (t.onHost ? 2 ** -22 : 0.5));
    const cluster = t.array(offsets.map((offset) => offset + (t.onHost ? 1.7e9 : 8e6)));
    await t.close(stats.circstd(cluster), stats.circstd(offsets), RELATIVE);
  });

  test(
    'an outlier of any size leaves the Epps-Singleton test a statistic',
    async (t) => {
      const x = [0.3, 1.1, 2.9, 3.4, 4.2, 5.8, 6.1, 7.7];
      const { statistic } = await stats.eppsSingleton2samp(t.array([...x, 1e30]), x.map(Math.sqrt));
      assert(statistic > 0 && statistic < 1000, `the statistic is ${statistic}`);
    },
    { on: 'cpus' },
  );
};
