import * as tf from '@tensorflow/tfjs';
import { stats } from 'tensorstats';
import { distributionFormula } from '../../src/stats/distributions/as-formula.js';
import { assert, assertEqual, assertThrows, plain } from '../support/check.js';
import { runFormula } from '../support/evaluate.js';

export default (test) => {
  test('densities and closed forms read nothing from the device', async (t) => {
    const [x, scale] = [t.array([0.25, 0.5]), t.array([1, 2])];
    const results = t.withoutReads(() => [
      stats.gamma(t.array([1, 2])).pdf(x),
      stats.expon({ scale }).isf(x),
      stats.gamma(3, { scale }).mean(),
      stats.uniform({ scale }).interval(x),
    ]);
    await t.close(results, [
      [Math.exp(-0.25), 0.5 * Math.exp(-0.5)],
      [Math.log(4), 2 * Math.LN2],
      [3, 6],
      { low: [0.375, 0.5], high: [0.625, 1.5] },
    ]);
  });

  test('a parameter out of range is an error on the host, and NaN in a tensor', async (t) => {
    const freeze = () => stats.gamma(t.array([1, -1]));
    if (t.onHost) {
      await assertThrows(freeze, 'gamma: a must be a finite number above 0, but is -1');
      return;
    }
    await t.close(freeze().pdf(1), [1 / Math.E, NaN]);
    await t.close(freeze().sf(1), [1 / Math.E, NaN]);
    await t.close(stats.gamma(3, { scale: t.array([2, 0]) }).mean(), [6, NaN]);
    await assertThrows(() => stats.gamma(t.array([1]), { scale: -2 }), 'scale must be');
  });

  test('empty input gives empty output, and shapes that do not broadcast are an error', async (t) => {
    for (const method of ['pdf', 'cdf']) {
      await assertEqual(stats.t(3)[method](t.array([], [0])), []);
    }
    await assertThrows(
      () => stats.t(t.array([1, 2])).pdf(t.array([1, 2, 3])),
      't.pdf: the shapes of x \\[3\\] and df \\[2\\]',
    );
  });

  test('draws follow the seed and the parameters, on any path', async (t) => {
    const draw = (wrap) =>
      stats.gamma([1, 50], { loc: wrap([[0], [100]]) }).rvs({ size: [3, 2, 2], seed: 4 });
    const draws = draw((values) => t.array(values));
    assert(t.onHost || draws instanceof tf.Tensor, 'tensor parameters give a tensor');
    const values = await plain(draws);
    await t.close(
      values,
      draw((values) => values),
    );
    assert(new Set(values.flat(2)).size === 12, 'every entry is drawn afresh');
    assert(
      values.every(([[a, b], [c]]) => a < 15 && b > 15 && c > 100),
      'each has its own parameters',
    );
  });

  test('a closed form can be used within another formula', async (t) => {
    const path = t.onHost ? 'host' : 'tensor';
    const formula = (x) => {
      assert(!distributionFormula(stats.t(3), 'cdf', x, path), 't has no closed form');
      return distributionFormula(stats.uniform({ scale: 4 }), 'cdf', x.sort(), path);
    };
    await t.close(runFormula(t, formula, [[3, 9, 1]]), [[0.25, 0.75, 1]]);
  });

  test("a user's distribution takes tensors, and leaks nothing when it throws", async (t) => {
    const ramp = stats.rvContinuous({ support: [0, 1], pdf: (x) => 2 * x });
    await t.close(ramp().cdf(t.array([0.5, 2])), [0.25, 1]);
    const heavy = stats.rvContinuous({ support: [1, Infinity], pdf: (x) => 2 / x ** 3 });
    const frozen = heavy({ loc: t.array([0, 1]) });
    await assertThrows(() => frozen.stats(), 'diverges');
    await t.close(frozen.stats({ moments: 'm' }), { mean: [2, 3], variance: [NaN, NaN] });
  });
};
