import * as tf from '@tensorflow/tfjs';
import { stats } from 'tensorstats';
import recorded from '../fixtures/resampling/answers.json';
import { assert, assertEqual, assertThrows } from '../support/check.js';
import { normals, range, toRows } from '../support/data.js';
import { fixtureSuite } from '../support/fixture.js';

/** A weighted sum of the samples' means. On tensors it leaves temporaries behind. */
function combination(...weights) {
  return (...args) => {
    const means = weights.map((_, j) => stats.mean(args[j], args.at(-1)));
    if (means[0] instanceof tf.Tensor) {
      return means.map((mean, j) => tf.mul(mean, weights[j])).reduce((a, b) => tf.add(a, b));
    }
    const total = (_, i) => means.reduce((sum, mean, j) => sum + weights[j] * mean.data[i], 0);
    return { data: means[0].data.map(total), shape: means[0].shape };
  };
}

const difference = combination(1, -1);
const STATISTICS = { ...stats, difference, contrast: combination(1, 2, -3) };

function revive(arg) {
  if (arg.draws) {
    const { values, shape } = recorded.arrays[arg.draws.$array];
    return () => ({ data: values.map(Math.fround), shape });
  }
  return typeof arg === 'string' ? STATISTICS[arg] : arg;
}

const FEW = { nResamples: 99, seed: 7 };
const METHODS = {
  bootstrap: (x, statistic, options) => stats.bootstrap([x], statistic, { ...FEW, ...options }),
  permutationTest: (x, statistic, options) =>
    stats.permutationTest([x], statistic, { ...FEW, permutationType: 'samples', ...options }),
  monteCarloTest: (x, statistic, options) =>
    stats.monteCarloTest(x, stats.norm(), statistic, { ...FEW, ...options }),
};
const headline = (result) => result.pvalue ?? result.confidenceInterval.high;
const average = (values) => values.reduce((a, b) => a + b) / values.length;

export default (test) => {
  const cases = recorded.cases.map((entry) => ({ ...entry, args: entry.args.map(revive) }));
  fixtureSuite({ ...recorded, cases })(test);

  for (const [name, run] of Object.entries(METHODS)) {
    const rows = toRows(normals(27, 1), 9);

    test(`${name} treats each slice as if alone`, async (t) => {
      const holes = rows.map((row, i) => row.with(i, NaN));
      if (name !== 'monteCarloTest') {
        holes[1] = holes[1].fill(NaN, 5);
      }
      const table = t.array([...holes, rows[0].map(() => NaN)]);
      const alone = [];
      for (const row of holes) {
        alone.push(headline(await run(row.filter(Number.isFinite), stats.mean)));
      }
      const omitted = await run(table, stats.mean, { axis: 1, nanPolicy: 'omit' });
      await t.close(headline(omitted), [...alone, NaN]);
      assert(t.warnings.length === 1, `warnings: ${t.warnings}`);

      const mask = holes.map((row) => row.map(Number.isNaN));
      await t.close(headline(await run(t.array(rows), stats.mean, { axis: 1, mask })), alone);
      const spoiled = await run(t.array([holes[0], rows[1]]), stats.mean, { axis: 1 });
      await t.close(headline(spoiled), [NaN, headline(await run(rows[1], stats.mean))]);
      await assertThrows(() => run(table, stats.mean, { nanPolicy: 'raise' }), 'contains NaN');
    });

    test(`${name} takes a function of plain lists`, async (t) => {
      const x = t.array(rows);
      const expected = headline(await run(x, stats.mean, { axis: 1 }));
      await t.close(headline(await run(x, average, { axis: 1, vectorized: false })), expected);
    });

    test(`${name} leaks nothing when it throws or is aborted`, async (t) => {
      const x = t.array(rows[0]);
      const failure = new RangeError('no value');
      const fail = () => {
        tf.ones([3]);
        throw failure;
      };
      await assertThrows(() => run(x, fail), 'no value', RangeError);
      await assertThrows(() => run(x, async () => fail()), 'no value', RangeError);
      await assertThrows(() => run(x, (a) => a), 'reduce the last axis');
      const controller = new AbortController();
      const onProgress = () => controller.abort(failure);
      const options = { signal: controller.signal, onProgress, batch: 10 };
      await assertThrows(() => run(x, stats.mean, options), 'no value', RangeError);
    });

    test(
      `${name} outlives its input, and keeps an async statistic's tensors until it is done`,
      async (t) => {
        async function doubled(a, options) {
          const mean = stats.mean(a, options);
          await Promise.resolve();
          return tf.add(mean, mean);
        }
        let pending;
        tf.tidy(() => {
          pending = run(tf.tensor(rows[0]), doubled);
        });
        const result = await pending;
        await t.close(headline(result), headline(await run(rows[0], combination(2))));
      },
      { on: 'tensors' },
    );
  }

  test('permutationTest counts the ties that rounding blurs', async (t) => {
    const tenths = [
      [1, 7, 3, 9, 4, 6],
      [2, 8, 3, 5, 7, 5],
    ];
    const options = { alternative: 'less' };
    const sum = (values) => values.reduce((a, b) => a + b);
    const exact = await stats.permutationTest(tenths, sum, { ...options, vectorized: false });
    for (const offset of [0, 5, 100, 1000]) {
      const data = tenths.map((row) => t.array(row.map((value) => offset + value / 10)));
      const { pvalue } = await stats.permutationTest(data, difference, options);
      await assertEqual(pvalue, exact.pvalue, `p at offset ${offset}`);
    }
  });

  test('bootstrap gives a BCa interval under a large offset', async (t) => {
    const x = normals(200, 3, { offset: 1e5 });
    const options = { nResamples: 999, seed: 1 };
    const expected = (await stats.bootstrap([x], stats.mean, options)).confidenceInterval;
    const { confidenceInterval } = await stats.bootstrap([t.array(x)], stats.mean, options);
    await t.close(confidenceInterval, expected, { tolerance: 2e-7 });
  });

  test(
    'a statistic may have several values',
    async (t) => {
      const x = t.array(toRows(normals(30, 2), 10));
      const mask = range(3).map((row) => range(10).map((col) => col < row));
      const moments = (a, options) => stats.moment(a, { order: [2, 3], ...options });
      const third = (a, options) => stats.moment(a, { order: 3, ...options });
      const both = await METHODS.permutationTest(x, moments, { axis: 1, mask });
      const one = await METHODS.permutationTest(x, third, { axis: 1, mask });
      await assertEqual(both.nullDistribution.shape, [99, 2, 3]);
      await assertEqual(both.pvalue.toArray()[1], one.pvalue);
    },
    { on: 'cpus' },
  );
};
