// The shaders of row programs in each of their forms, at the lengths where they change course.
import * as tf from '@tensorflow/tfjs';
import { stats } from 'tensorstats';
import { runRowsOnGpu } from '#kernels/engines/shaders/rows.js';
import { columns, sharedRow } from '#kernels/formula/expr.js';
import { concatAll } from '#core/columns.js';
import { skewnessOf } from '#core/moments.js';
import { assert, assertEqual, flatValues } from '../support/check.js';
import { rewritten, runStatistic } from '../support/compilers.js';
import { normals, range, toRows } from '../support/data.js';
import { runFormula } from '../support/evaluate.js';
import { asOnHardware, asOnSoftware, onSmallDevice } from '../support/gpu.js';
import { countWork } from '../support/work.js';

const FORMS = [
  { name: 'without workgroup memory', on: 'gpus', within: asOnSoftware, hasBarriers: false },
  { name: 'in workgroup memory', on: 'webgpu', within: asOnHardware, hasBarriers: true },
];

const SPECIAL = { 3: NaN, 5: Infinity, 8: -Infinity, 9: 0, 10: 0, 12: 3e38, 14: -2e-38 };

/** Values with ties, NaNs, both infinities and the ends of the range. */
function awkward(size) {
  return normals(size, size).map((x, i) => SPECIAL[i % 23] ?? (i % 2 ? x : Math.round(9 * x) + 0));
}

const sorted = (row) => Array.from(Float32Array.from(row).sort());

function testForm(test, { name, on, within, hasBarriers }) {
  function define(title, run) {
    async function inForm(t) {
      const { sources } = await countWork(() => within(() => run(t)));
      assert(sources.join().includes('workgroupBarrier') === hasBarriers, 'another form ran');
    }
    test(`${name}, ${title}`, inForm, { on });
  }

  define('reductions see every column once, along any axis', async (t) => {
    for (const length of [31, 32, 33, 1023, 1024, 1025, 2048, 2049, 70_001]) {
      const inner = length > 5000 ? 2 : 5;
      const values = new Float32Array(2 * length * inner).map((_, i) => ((i * 7) % 101) - (i % 3));
      const shape = [2, length, inner];
      const x = t.array(values, shape);
      for (const statistic of [stats.mean, stats.tmin, stats.tmax, stats.kurtosis]) {
        const expected = statistic({ data: values, shape }, { axis: 1 });
        await t.close(statistic(x, { axis: 1 }), expected, { tolerance: 2e-6 });
      }
    }
  });

  define('a slice has the same bits alone, in a batch and across it', async (t) => {
    for (const length of [100, 3000]) {
      const rows = toRows(normals(11 * length, length, { offset: 1e3 }), length);
      const across = range(length).map((col) => rows.map((row) => row[col]));
      const inBatch = await flatValues(stats.kurtosis(t.array(rows), { axis: 1 }));
      await assertEqual(stats.kurtosis(t.array(across), { axis: 0 }), inBatch);
      await assertEqual(stats.kurtosis(t.array(rows[9])), inBatch[9]);
    }
  });

  define('ten million values with a large offset keep their moments', async (t) => {
    const values = normals(10_007, 3, { offset: 1e6 });
    const data = new Float32Array(1e7).map((_, i) => values[i % values.length]);
    await t.close(stats.std(t.array(data)), stats.std(data), { tolerance: 1e-6 });
  });

  define('a sum of logarithms holds at any length, and at the edges', async (t) => {
    for (const cols of [40, 3000]) {
      const wide = normals(cols, 6, { offset: 3, scale: 15 }).map(Math.exp);
      const edges = [[], [0], [-0], [Infinity], [0, Infinity], [-1], [NaN], [3e38, 2e-38]];
      const rows = edges.map((edge) => [...wide.subarray(edge.length), ...edge]);
      const expected = rows.map((row) => [row.reduce((sum, x) => sum + Math.log(x), 0)]);
      await t.close(
        runFormula(t, (x) => x.log().sum(), rows),
        expected,
      );
    }
  });

  define('rows of any length are sorted, in one part or in two', async (t) => {
    for (const cols of [2, 5, 32, 33, 64, 130, 2048, 2049, 4500]) {
      const rows = toRows(awkward(3 * cols), cols);
      await assertEqual(
        runFormula(t, (x) => x.sort(), rows),
        rows.map(sorted),
      );
      await assertEqual(
        runFormula(t, (x, y) => x.concat(y).sort(), rows, [[0.5, NaN, -7]]),
        rows.map((row) => sorted([...row, 0.5, NaN, -7])),
      );
    }
  });

  define('selection finds what a sort would, for each row its own columns', async (t) => {
    const cols = 20_001;
    const [mixed, constant] = [Array.from(awkward(cols)), new Array(cols).fill(-3)];
    const rows = [mixed, constant, range(cols).map((i) => (i % 5 ? NaN : i))];
    const ranks = [
      [0, 900, 10_000, 19_000, 1e9],
      [NaN, -4, 1, 2, cols - 1],
      [0, 1, 3999, 4000, 4001],
    ];
    const expected = rows
      .map(sorted)
      .map((row, i) => ranks[i].map((rank) => row[Math.min(Math.max(rank, 0), cols - 1)] ?? NaN));
    await assertEqual(
      runFormula(t, (x, at) => x.sort().take(at), rows, ranks),
      expected,
    );
  });

  define('selection serves the columns of a table, and millions of values', async (t) => {
    for (const shape of [[9000, 3], [2_700_000]]) {
      const data = normals(shape[0] * (shape[1] ?? 1), 4, { offset: 100 });
      const options = { axis: 0, method: 'lower' };
      const found = stats.quantile(t.array(data, shape), 0.3, options);
      await assertEqual(found, stats.quantile({ data, shape }, 0.3, options));
    }
  });
}

/** Makes a shader return how often its loops have run. */
function countingIterations(shader) {
  const counting = rewritten(shader, (source) =>
    source.replace(/\b(?:for|while) \([^{]*{/g, '$& iterations++;'),
  );
  return {
    ...counting,
    helpers: `var<private> iterations: i32; ${counting.helpers}`,
    body: '_ = computeAgain(index); return f32(iterations);',
    vector: false,
  };
}

export default (test) => {
  FORMS.forEach((form) => testForm(test, form));

  test('a formula may have more sweeps, arrays and results than one shader holds', async (t) => {
    const matrices = range(9).map((i) => toRows(normals(3 * (40 + i), i), 40 + i));
    function formula(...arrays) {
      const chain = arrays.reduce((last, x) => x.sub(last).abs().max(), arrays[0].min());
      const sums = range(15).map((k) =>
        arrays[k % 2]
          .mul(k + 2)
          .atMost(chain)
          .sum(),
      );
      const shared = sharedRow([1, 2, 4]).sum();
      const taken = chain.take(columns(2)).add(arrays[3].take(shared));
      return concatAll([chain, ...sums, taken, shared.mul(chain), ...arrays]);
    }
    const expected = runFormula({ array: (values) => values }, formula, ...matrices);
    await t.close(runFormula(t, formula, ...matrices), expected);
  });

  test(
    'rows that fit the device only without padding are sorted',
    async (t) => {
      const rows = toRows(awkward(5 * 3200), 5);
      const found = await onSmallDevice(128, () => runFormula(t, (x) => x.sort(), rows));
      await assertEqual(found, rows.map(sorted));
    },
    { on: 'gpus' },
  );

  test(
    'a device with room for four values to a row computes any number of them',
    async (t) => {
      const table = { data: normals(4000 * 3, 7), shape: [4000, 3] };
      const x = t.array(table.data, table.shape);
      for (const statistic of [stats.zscore, stats.describe]) {
        const found = await onSmallDevice(128, () => statistic(x, { axis: 1 }));
        await t.close(found, statistic(table, { axis: 1 }));
      }
    },
    { on: 'gpus' },
  );

  test(
    'no invocation loops more than a few thousand times',
    async (t) => {
      const manySweeps = ({ values }) => range(12).reduce((last) => values.sub(last).max(), 0);
      const median = (sample) => sample.sorted().take(sample.count.div(2));
      for (const [length, statistic] of [
        [1024, manySweeps],
        [1024, (sample) => sample.sum(sample.sorted().countBelow(sample.values))],
        [65_536, (sample) => skewnessOf(sample)],
        [300_000, ({ values }) => values.cumsum().max()],
        [10_000, median],
        [300_000, median],
      ]) {
        const x = t.array(normals(length, 5));
        const tallies = runStatistic(x, statistic, (program, inputs, device) => {
          const counts = [];
          function run(shader) {
            counts.push(device.run(countingIterations(shader)));
            return device.run(shader);
          }
          const watched = { ...device, run, runWorkgroups: undefined };
          runRowsOnGpu(program, inputs, watched).forEach(device.dispose);
          return counts;
        });
        const counts = await Promise.all(tallies.map((tally) => tally.data()));
        tf.dispose(tallies);
        const most = Math.max(...counts.map((each) => each.reduce((a, b) => Math.max(a, b))));
        assert(most > 0 && most <= 5000, `${most} iterations for ${length} values`);
      }
    },
    { on: 'webgpu' },
  );
};
