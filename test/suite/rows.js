import * as tf from '@tensorflow/tfjs';
import { distance, stats } from 'tensorstats';
import { assert, assertEqual, flatValues } from '../support/check.js';
import { normals, range, toRows } from '../support/data.js';
import { runFormula } from '../support/evaluate.js';

/** Rows with ties, NaNs and both infinities. */
function awkwardRows(rows, cols) {
  const special = { 3: NaN, 5: Infinity, 8: -Infinity };
  return toRows(
    normals(rows * cols, cols).map((x, i) => special[i % 17] ?? Math.round(20 * x) + 0),
    cols,
  );
}

const ascending = (a, b) => Number.isNaN(a) - Number.isNaN(b) || (a < b ? -1 : Number(a > b));

export default (test) => {
  test('sort and argsort are stable and put NaN last', async (t) => {
    for (const cols of [1, 2, 3, 7, 64, 101, 1024, 2500]) {
      const rows = awkwardRows(5, cols);
      const orders = rows.map((row) => range(cols).sort((a, b) => ascending(row[a], row[b])));
      await assertEqual(
        runFormula(t, (x) => x.argsort(), rows),
        orders,
      );
      await assertEqual(
        runFormula(t, (x) => x.sort(), rows),
        rows.map((row) => row.toSorted(ascending)),
      );
    }
  });

  test(
    'long rows are sorted, whether or not their values share bytes',
    async (t) => {
      const [whole] = awkwardRows(1, 16_400);
      const rows = [whole, Array.from(normals(whole.length, 2), (x) => Math.fround(x ** 9))];
      await assertEqual(
        runFormula(t, (x) => x.sort(), rows),
        rows.map((row) => row.toSorted(ascending)),
      );
    },
    { on: 'cpus' },
  );

  test('countBelow and countUpTo rank with ties', async (t) => {
    for (const cols of [1, 6, 75]) {
      const rows = awkwardRows(3, cols);
      const counts = (holds) =>
        rows.map((row) => row.map((x) => row.filter((y) => holds(y, x)).length));
      await assertEqual(
        runFormula(t, (x) => x.sort().countBelow(x), rows),
        counts((y, x) => y < x),
      );
      await assertEqual(
        runFormula(t, (x) => x.sort().countUpTo(x), rows),
        counts((y, x) => y <= x),
      );
    }
  });

  test('take clamps, concat joins and cumsum accumulates', async (t) => {
    const rows = [
      [1, 2, 3],
      [4, 5, 6],
    ];
    const taken = runFormula(t, (x, at) => x.take(at), rows, [[2, -1, 9, NaN]]);
    await assertEqual(taken, [
      [3, 1, 3, NaN],
      [6, 4, 6, NaN],
    ]);
    await assertEqual(
      runFormula(t, (x, y) => x.concat(y), rows, [[0]]),
      [
        [1, 2, 3, 0],
        [4, 5, 6, 0],
      ],
    );
    const triangular = range(600).map((k) => (k * (k + 1)) / 2);
    await assertEqual(
      runFormula(t, (x) => x.cumsum(), [range(600)]),
      [triangular],
    );
  });

  test('reductions see every column and no other, at any length', async (t) => {
    for (const cols of [1, 2, 3, 5, 63, 64, 65, 513, 4097]) {
      const rows = [range(cols), range(cols).map((k) => -k - 1)];
      const total = (cols * (cols - 1)) / 2;
      const all = runFormula(t, (x) => x.sum().concat(x.min()).concat(x.max()), rows);
      await assertEqual(all, [
        [total, 0, cols - 1],
        [-total - cols, -cols, -1],
      ]);
    }
  });

  test('rows keep their places across chunks and layouts', async (t) => {
    const [outer, length, inner] = [3, 70, 501];
    const values = normals(outer * length * inner, 4);
    const scores = stats.zscore(t.array(values, [outer, length, inner]), { axis: 1 });
    const flat = await flatValues(scores);
    for (const [o, i] of [
      [0, 0],
      [1, 0],
      [1, 250],
      [2, 500],
    ]) {
      const slice = (array) => range(length).map((k) => array[(o * length + k) * inner + i]);
      await t.close(slice(flat), stats.zscore(slice(values)));
    }
  });

  test('a long slice of equal large values keeps its geometric mean', async (t) => {
    const value = Math.fround(1.1e30);
    await t.close(stats.gmean(t.array(new Float32Array(300_000).fill(value))), value);
  });

  test('a sum of logarithms is right at the edges, with and without a mask', async (t) => {
    const tiny = t.onHost ? 2 ** -1070 : 2 ** -120;
    const rows = [
      [2, 0],
      [2, Infinity],
      [0, Infinity],
      [-2, -2],
      [-Infinity, -Infinity],
      [tiny, tiny],
    ].map((pair) => [...pair, ...pair, ...pair, ...pair, 1]);
    const expected = [0, Infinity, NaN, NaN, NaN, 2 ** ((8 / 9) * Math.log2(tiny))];
    await t.close(stats.gmean(t.array(rows), { axis: 1 }), expected, { floor: 0 });
    await t.close(stats.gmean(t.array([4, -1, 0, 9]), { mask: [0, 1, 1, 0] }), 6);
  });

  test(
    'the kernels run through the tfjs engine',
    async (t) => {
      const x = t.array([
        [1, 2],
        [3, 5],
      ]);
      const { kernelNames, result } = await tf.profile(() => [
        stats.gmean(x),
        stats.trimMean(x, 0.1),
        distance.pdist(x),
      ]);
      tf.dispose(result);
      for (const name of ['TensorStatsReduce', 'TensorStatsSort', 'TensorStatsPairwise']) {
        assert(kernelNames.includes(name), `${name} is not among ${kernelNames}`);
      }
    },
    { on: 'tensors' },
  );

  test(
    'the kernels read what other ops leave: packed, sliced, reshaped, int32 and bool',
    async (t) => {
      const x = t.array(
        range(24).map((k) => k + 1),
        [4, 6],
      );
      const variants = tf.tidy(() => [
        tf.add(x, 1),
        tf.slice(x, [1, 0], [3, 6]),
        tf.reshape(tf.mul(x, 2), [3, 8]),
        tf.reshape(tf.add(x, 1), [2, 2, 1, 3, 2]),
        tf.cast(x, 'int32'),
        tf.greater(x, 8),
      ]);
      for (const variant of variants) {
        const result = stats.tstd(variant, { axis: -1 });
        await t.close(result, stats.tstd(await variant.array(), { axis: -1 }));
      }
      tf.dispose(variants);
    },
    { on: 'tensors' },
  );
};
