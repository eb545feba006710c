import * as tf from '@tensorflow/tfjs';
import { stats } from 'tensorstats';
import { assert, assertEqual, assertThrows } from '../support/check.js';

const draw = (size, seed) => Array.from(stats.gamma(4).rvs({ size, seed }).data, Math.fround);
const OTHER = draw(9, 1);
const LENGTH = 14;
const padded = (values) => [...values, ...Array(LENGTH - values.length).fill(NaN)];
const ROWS = [
  draw(LENGTH, 2),
  padded(draw(10, 3)).reverse(),
  Array(LENGTH).fill(2),
  padded([1, 3]),
  padded([]),
  [...draw(LENGTH - 1, 4), Infinity],
];

const TESTS = {
  shapiro: stats.shapiro,
  normaltest: stats.normaltest,
  jarqueBera: stats.jarqueBera,
  anderson: stats.anderson,
  'anderson, logistic': (x, options) => stats.anderson(x, { ...options, dist: 'logistic' }),
  'anderson, weibull': (x, options) => stats.anderson(x, { ...options, dist: 'weibull_min' }),
  'ks1samp, frozen': (x, options) => stats.ks1samp(x, stats.norm({ loc: 4, scale: 2 }), options),
  'ks1samp, function': (x, options) => stats.ks1samp(x, (v) => -Math.expm1(-v / 4), options),
  cramervonmises: (x, options) => stats.cramervonmises(x, 'expon', { ...options, args: [0, 4] }),
  ks2samp: (x, { mask, ...options }) =>
    stats.ks2samp(x, OTHER, { ...options, masks: [mask, null] }),
  eppsSingleton2samp: (x, { mask, ...options }) =>
    stats.eppsSingleton2samp(x, OTHER, { ...options, masks: [mask, null] }),
  chisquare: stats.chisquare,
};

export default (test) => {
  for (const [name, run] of Object.entries(TESTS)) {
    test(
      `${name} treats each slice of a batch as it would alone`,
      async (t) => {
        const alone = { statistic: [], pvalue: [] };
        for (const row of ROWS) {
          const { statistic, pvalue } = await run(
            row.filter((x) => !Number.isNaN(x)),
            {},
          );
          alone.statistic.push(statistic);
          alone.pvalue.push(pvalue);
        }
        assert(alone.pvalue[0] > 0, 'the first slice has no p-value');
        t.warnings.length = 0;
        await t.close(await run(t.array(ROWS), { axis: 1, nanPolicy: 'omit' }), alone);
        assert(t.warnings.length === 1, `${t.warnings.length} warnings`);
        if (t.onGpu) {
          return;
        }
        const mask = ROWS.map((row) => row.map(Number.isNaN));
        await t.close(await run(t.array(ROWS), { axis: 1, mask }), alone);
        await t.close(await run(t.array(ROWS.slice(0, 2)), { axis: 1, keepdims: true }), {
          pvalue: [[alone.pvalue[0]], [NaN]],
        });
        await assertEqual(await run(t.array([], [0, 9]), { axis: 1, nanPolicy: 'omit' }), {
          pvalue: [],
        });
        await assertEqual(await run(t.array([], [2, 0]), { axis: 1, nanPolicy: 'omit' }), {
          pvalue: [NaN, NaN],
        });
        await assertThrows(
          () => run(t.array(ROWS), { axis: 1, nanPolicy: 'raise' }),
          'contains NaN',
        );
      },
      { on: name.startsWith('anderson,') ? 'cpus' : 'all' },
    );
  }

  test(
    'the input may be disposed while a test is under way',
    async (t) => {
      const table = [
        [8, 2],
        [1, 5],
      ];
      const start = (array) => [
        stats.shapiro(array(ROWS[1]), { nanPolicy: 'omit' }),
        stats.chi2Contingency(array(table)),
        stats.binomtest(array(3), 10),
      ];
      let pending;
      tf.tidy(() => void (pending = start(tf.tensor)));
      const found = await Promise.all(pending);
      const expected = await Promise.all(start((values) => values));
      await t.close(
        found,
        expected.map(({ pvalue }) => ({ pvalue })),
      );
    },
    { on: 'tensors' },
  );

  test(
    'an aborted fit leaves nothing behind',
    async (t) => {
      const controller = new AbortController();
      const options = {
        dist: 'gumbel_r',
        signal: controller.signal,
        onProgress: () => controller.abort(new RangeError('stop')),
      };
      await assertThrows(() => stats.anderson(t.array(OTHER), options), 'stop', RangeError);
    },
    { on: 'cpus' },
  );

  test(
    'long slices keep their digits',
    async (t) => {
      const [x, y] = [1, 2].map((seed) =>
        stats
          .norm({ loc: 500 })
          .rvs({ size: 50_000 + seed, seed })
          .data.map(Math.fround),
      );
      for (const run of [
        stats.shapiro,
        stats.anderson,
        (a) => stats.ks2samp(a, y),
        (a) => stats.eppsSingleton2samp(a, y),
      ]) {
        const { statistic, pvalue } = await run(x);
        await t.close(await run(t.array(x)), { statistic, pvalue });
      }
    },
    { on: 'cpu' },
  );

  test(
    'probplot pads a slice that has fewer entries',
    async (t) => {
      const { osm, slope, r } = stats.probplot([3, 1, 7]);
      await t.close(stats.probplot(t.array([[3, NaN, 1, 7]]), { axis: 1, nanPolicy: 'omit' }), {
        osm: [[...osm, NaN]],
        osr: [[1, 3, 7, NaN]],
        slope: [slope],
        r: [r],
      });
    },
    { on: 'cpus' },
  );

  test('tables may lie along any axes, and a degenerate one spoils no other', async (t) => {
    // Along the last axis: a plain table, one with an empty column, and one with a NaN.
    const tables = t.array([
      [
        [8, 0, 1],
        [2, 2, NaN],
      ],
      [
        [1, 0, 1],
        [5, 3, 1],
      ],
    ]);
    const first = [
      [8, 2],
      [1, 5],
    ];
    const independence = await stats.chi2Contingency(tables, { axis: [0, 1] });
    await t.close(independence, {
      pvalue: [(await stats.chi2Contingency(first)).pvalue, NaN, NaN],
      dof: 1,
    });
    await t.close(independence.expectedFreq.get(0, 1, 0), (10 * 7) / 16);
    await t.close(await stats.fisherExact(tables, { axis: [0, 1] }), {
      statistic: [20, NaN, NaN],
      pvalue: [5 / 143, 1, NaN],
    });
  });
};
