import * as tf from '@tensorflow/tfjs';
import { distance } from 'tensorstats';
import { assert, assertEqual, assertThrows, plain } from '../support/check.js';
import { normals, range, toRows } from '../support/data.js';

/** Small whole numbers: every backend computes their distances exactly, and many are equal. */
function lattice(size, seed) {
  return normals(size, seed, { scale: 2 }).map(Math.round);
}

async function search(t, a, b, dims, k, options) {
  const [XA, XB] = [a, b].map((values) => t.array(values, [values.length / dims, dims]));
  const found = t.withoutReads(() => distance.kNearest(XA, XB, k, options));
  return { distances: found.distances, indices: (await plain(found.indices)).flat() };
}

/** The answer from sorting each row of the whole matrix. */
function bySorting(a, b, dims, k, options) {
  const matrix = distance.cdist(toRows(a, dims), toRows(b, dims), options).toArray();
  const orders = matrix.map((row) =>
    range(row.length)
      .sort((i, j) => row[i] - row[j])
      .slice(0, k),
  );
  return {
    distances: orders.map((order, i) => order.map((j) => matrix[i][j])),
    indices: orders.flat(),
  };
}

export default (test) => {
  test('kNearest agrees with a stable sort across tiles, segments and loop forms', async (t) => {
    for (const [rows, cols, dims] of [
      [1, 1, 1],
      [3, 9001, 2],
      [1500, 7, 3],
      [37, 1100, 5],
      [9, 30, 300],
    ]) {
      const [a, b] = [lattice(rows * dims, 1), lattice(cols * dims, 2)];
      for (const k of [1, Math.min(cols, 10)]) {
        await t.close(await search(t, a, b, dims, k), bySorting(a, b, dims, k));
      }
    }
  });

  test('kNearest takes weights, orders and functions', async (t) => {
    const everywhere = [{ metric: 'minkowski', p: 3, w: [1, 0.5, 2] }];
    const onCpus = ['cosine', 'chebyshev', 'braycurtis', (u, v) => u[0] - v[1]];
    const [a, b] = [normals(33, 3), normals(69, 4)];
    for (const options of [
      ...everywhere,
      ...(t.onGpu ? [] : onCpus.map((metric) => ({ metric }))),
    ]) {
      for (const k of [1, 23]) {
        await t.close(await search(t, a, b, 3, k, options), bySorting(a, b, 3, k, options));
      }
    }
  });

  test('kNearest puts infinity and then NaN last', async (t) => {
    const [a, b] = [Float32Array.of(0, NaN), Float32Array.of(NaN, Infinity, 2, NaN, -Infinity, 1)];
    await t.close(await search(t, a, b, 1, 6), {
      distances: [[1, 2, Infinity, Infinity, NaN, NaN], Array(6).fill(NaN)],
      indices: [5, 2, 1, 4, 0, 3, ...range(6)],
    });
    await t.close(await search(t, a, b.slice(0, 2), 1, 1), {
      distances: [[Infinity], [NaN]],
      indices: [1, 0],
    });
  });

  test('kNearest allows no queries and no columns', async (t) => {
    const found = distance.kNearest(t.array([], [0, 2]), t.array([[1, 2]]), 1);
    assert(t.onHost ? found.indices instanceof Int32Array : found.indices.dtype === 'int32');
    await assertEqual(found.distances.shape, [0, 1]);
    tf.dispose(found);
    for (const k of [1, 2]) {
      const { distances, indices } = distance.kNearest(t.array([], [1, 0]), t.array([], [3, 0]), k);
      await assertEqual([distances, (await plain(indices)).flat()], [[Array(k).fill(0)], range(k)]);
    }
  });

  test('kNearest names what is wrong with its arguments', async (t) => {
    const X = t.array([[1], [2]]);
    for (const k of [0, 3, 1.5, undefined]) {
      await assertThrows(() => distance.kNearest(X, X, k), 'k must be an integer from 1 to .* 2');
    }
    await assertThrows(() => distance.kNearest(X, [[1, 2]], 1), 'same number of columns');
  });

  test('directedHausdorff leaves out NaN, and names the first of equal pairs', async (t) => {
    const [u, v] = [t.array([NaN, 1, 5, -5], [4, 1]), t.array([NaN, 0, 0], [3, 1])];
    const found = t.withoutReads(() => distance.directedHausdorff(u, v));
    await t.close(found, { d: 5, index1: 2, index2: 1 });
    await t.close(distance.directedHausdorff(u, [[NaN]]), { d: NaN, index1: 0, index2: 0 });
  });
};
