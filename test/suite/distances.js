import * as tf from '@tensorflow/tfjs';
import { distance, hierarchy } from 'tensorstats';
import { assert, assertEqual, assertThrows, plain } from '../support/check.js';
import { normals, range, toRows } from '../support/data.js';

const manhattan = (u, v) => u.reduce((sum, value, k) => sum + Math.abs(value - v[k]), 0);

async function assemble(tiles, rows) {
  const matrix = range(rows).map(() => []);
  for await (const { row, col, distances } of tiles) {
    distances.toArray().forEach((values, i) => {
      assert(matrix[row + i].length === col, 'a tile is out of place');
      matrix[row + i].push(...values);
    });
  }
  return matrix;
}

/** Rows whose columns share all but a thousandth of their variance, far from the origin. */
function correlated(rows, dims, seed) {
  const common = normals(rows, seed, { offset: 1000, scale: 30 });
  return normals(rows * dims, seed + 1).map((value, at) => value + common[Math.floor(at / dims)]);
}

export default (test) => {
  test('a function serves as the metric of pdist, cdist and linkage', async (t) => {
    const [a, b] = [t.array(normals(24, 1), [2, 4, 3]), t.array(normals(15, 2), [5, 3])];
    for (const measure of [
      (metric) => distance.pdist(a, { metric }),
      (metric) => distance.cdist(a, b, { metric }),
      (metric) => hierarchy.average(b, { metric }),
    ]) {
      const [actual, expected] = [await measure(manhattan), await measure('cityblock')];
      assert(actual.constructor === expected.constructor, 'the kind of result differs');
      await t.close(actual, expected);
    }
  });

  test('a function cannot change the input, and must return a number', async (t) => {
    const values = Float64Array.of(1, 2, 3, 4);
    const X = t.array(values, [2, 2]);
    await plain(distance.pdist(X, { metric: (u) => u.fill(0)[0] }));
    await assertEqual(values, [1, 2, 3, 4]);
    await assertThrows(() => distance.pdist(X, { metric: () => '1' }), 'must return a number');
    await assertThrows(() => distance.pdist(X, { metric: manhattan, p: 1 }), 'p does not apply');
  });

  test(
    'a tensor as w, V or VI picks the tensor path',
    async (t) => {
      const X = toRows([0, 0, 3, 2], 2);
      for (const options of [
        { w: t.array([1, 4]) },
        { metric: 'seuclidean', V: t.array([1, 0.25]) },
        { metric: 'mahalanobis', VI: t.array([1, 0, 0, 4], [2, 2]) },
      ]) {
        const result = distance.pdist(X, options);
        assert(result instanceof tf.Tensor);
        await t.close(result, [5]);
      }
    },
    { on: 'tensors' },
  );

  test(
    'mahalanobis stays accurate for closely correlated columns that were made on the device',
    async (t) => {
      const values = correlated(60, 6, 3);
      const expected = distance.pdist({ data: values, shape: [60, 6] }, { metric: 'mahalanobis' });
      const X = tf.neg(t.array(values, [60, 6]));
      try {
        const Z = await hierarchy.single(X, { metric: 'mahalanobis' });
        await t.close(Z, await hierarchy.single(expected));
        await t.close(distance.pdist(X, { metric: 'mahalanobis' }), expected);
      } finally {
        X.dispose();
      }
    },
    { on: 'tensors' },
  );

  test('an outlying row costs the others no digits under a given VI', async (t) => {
    const X = t.array([1e9, 1e9, 1000.25, 1000, 1001, 1001], [3, 2]);
    const result = distance.pdist(X, { metric: 'mahalanobis', VI: toRows([2, 1, 1, 3], 2) });
    await t.close((await plain(result))[2], Math.sqrt(2 * 0.75 ** 2 + 2 * 0.75 + 3));
  });

  test('identical rows are exactly zero apart, and the matrix is exactly symmetric', async (t) => {
    const rows = toRows(normals(7 * 5, 4).map(Math.abs), 5);
    for (const metric of ['euclidean', 'cosine', 'correlation', 'jensenshannon', 'mahalanobis']) {
      const X = t.array([...rows, ...rows]);
      const D = await plain(distance.cdist(X, X, { metric }));
      await assertEqual(
        range(7).flatMap((i) => [D[i][i], D[i][i + 7]]),
        new Array(14).fill(0),
        metric,
      );
      await assertEqual(
        D,
        D.map((_, i) => D.map((row) => row[i])),
        metric,
      );
    }
  });

  test('the tiles of distanceTiles make up the matrix of cdist', async (t) => {
    const [a, b] = [t.array(normals(21, 5), [7, 3]), t.array(normals(33, 6), [11, 3])];
    for (const metric of ['mahalanobis', manhattan, 'euclidean', 'seuclidean']) {
      const fractions = [];
      const options = { metric, tileShape: [3, 4], onProgress: (done) => fractions.push(done) };
      const matrix = await assemble(distance.distanceTiles(a, b, options), 7);
      await t.close(matrix, distance.cdist(a, b, { metric }));
      await assertEqual([fractions.length, fractions.at(-1)], [9, 1]);
    }
  });

  test('distanceTiles frees everything if it is left, aborted, refused or never started', async (t) => {
    const X = t.array(normals(200_000, 7), [100_000, 2]);
    distance.distanceTiles(X, X);
    const options = { metric: 'cosine', tileShape: [8, 16] };
    for await (const { distances } of distance.distanceTiles(X, X, options)) {
      await assertEqual(distances.shape, [8, 16]);
      break;
    }
    const controller = new AbortController();
    const tiles = distance.distanceTiles(X, X, { ...options, signal: controller.signal });
    await tiles.next();
    controller.abort('enough');
    await assertEqual(await tiles.next().catch((reason) => reason), 'enough');
    await assertThrows(() => distance.distanceTiles(X, X, { w: [1] }).next(), 'w must have shape');
    await assertThrows(
      () => distance.distanceTiles(X, X, { tileShape: [0, 1] }).next(),
      'tileShape',
    );
  });

  test(
    'isValidDm and isValidY warn when asked, and take no bad option for a bad array',
    async (t) => {
      assert(!distance.isValidDm([[0, 1], [1]]));
      assert(!distance.isValidY([1, 2], { warning: true, name: 'gaps' }));
      assert(t.warnings.length === 1 && t.warnings[0].startsWith('isValidY: gaps is not'));
      await assertThrows(() => distance.isValidDm([[0]], { tol: -1 }), 'tol must be');
    },
    { on: 'host' },
  );
};
