import * as tf from '@tensorflow/tfjs';
import { distance, hierarchy, LimitError } from 'tensorstats';
import { assert, assertEqual, assertThrows } from '../support/check.js';
import { normals, range, toRows } from '../support/data.js';
import { withoutMatrix } from '../support/settings.js';

const METHODS = ['single', 'ward', 'centroid', 'median'];

/** Compares with the float64 tree from the matrix, which the fixtures compare with SciPy's. */
async function checkTree(t, values, dims, options) {
  const points = t.array(values, [values.length / dims, dims]);
  const Z = await withoutMatrix(() => hierarchy.linkage(points, options));
  const expected = await hierarchy.linkage(toRows(values, dims), options);
  await t.close(Z, expected, { floor: 0 }, options.method);
}

export default (test) => {
  test('linkage without a matrix gives the same tree', async (t) => {
    for (const method of METHODS) {
      await checkTree(t, normals((t.onGpu ? 40 : 200) * 12, 1), 12, { method });
      await checkTree(t, normals(2, 2), 1, { method });
      if (!t.onGpu) {
        await checkTree(t, normals(700 * 2, 3), 2, { method });
      }
    }
  });

  test('linkage without a matrix tells apart tight groups far from the origin', async (t) => {
    const values = normals((t.onGpu ? 40 : 120) * 3, 4).map(
      (x, at) => x + (at % 6 < 3 ? 3000 : -3000),
    );
    for (const method of METHODS) {
      await checkTree(t, values, 3, { method });
    }
  });

  test('linkage without a matrix takes metrics, weights and functions', async (t) => {
    const values = normals(60 * 3, 5, { offset: 50 });
    await checkTree(t, values, 3, { method: 'ward', w: [2, 0, 0.5] });
    await checkTree(t, values, 3, { metric: 'cityblock', w: [2, 1, 0.5] });
    await checkTree(t, values, 3, { metric: (u, v) => Math.hypot(u[0] - v[0], u[2] - v[2]) });
  });

  test(
    'duplicates and chains need few rounds of queries',
    async (t) => {
      const n = 1500;
      const duplicates = Float32Array.from(range(n), (i) => [0, 1, 10][i % 3]);
      const chain = Float32Array.from(range(n), (i) => i * (i + 1));
      for (const method of METHODS) {
        for (const values of [duplicates, chain, chain.toReversed()]) {
          let reports = 0;
          const options = { method, onProgress: () => reports++ };
          const Z = await withoutMatrix(() => hierarchy.linkage(t.array(values, [n, 1]), options));
          assert(reports < n / 10, `${method} took ${reports} rounds`);
          const zeros = Z.toArray().filter((row) => row[2] === 0).length;
          await assertEqual(zeros, values === duplicates ? n - 3 : 0);
        }
      }
    },
    { on: 'cpus' },
  );

  test('linkage without a matrix reports progress and can be aborted', async (t) => {
    const points = t.array(normals(40 * 12, 6), [40, 12]);
    for (const method of ['single', 'ward']) {
      const fractions = [];
      const onProgress = (fraction) => fractions.push(fraction);
      await withoutMatrix(() => hierarchy.linkage(points, { method, onProgress }));
      assert(fractions[0] < 0.5 && fractions.at(-1) === 1);

      const controller = new AbortController();
      const options = { method, signal: controller.signal, onProgress: () => controller.abort(7) };
      const outcome = withoutMatrix(() => hierarchy.linkage(points, options));
      await assertEqual(await outcome.catch((reason) => reason), 7);
    }
  });

  test(
    'linkage without a matrix refuses distances that are not finite',
    (t) =>
      withoutMatrix(async () => {
        const withZeroRow = t.array([0, 0, 1, 2, 2, 1], [3, 2]);
        for (const metric of ['cosine', () => NaN]) {
          await assertThrows(() => hierarchy.single(withZeroRow, { metric }), '0 and 1 is NaN');
        }
        const far = t.onHost ? 1e200 : 1e30;
        const spread = t.array(range(40).map((i) => [i * far]));
        await t.close((await hierarchy.single(spread)).get(38, 2), far);
        await assertThrows(() => hierarchy.ward(spread), 'overflow');
      }),
    { on: 'cpus' },
  );

  test('a matrix that would pass the limit is refused at once', async (t) => {
    const size = t.onHost ? '16.4 GB' : '8.19 GB';
    await assertThrows(
      () => hierarchy.average(t.array(new Float32Array(64_000), [64_000, 1])),
      `64,000 observations .* ${size}.*'single', 'ward', 'centroid' and 'median'.*maxMatrixBytes`,
      LimitError,
    );
    await withoutMatrix(async () => {
      await assertThrows(() => hierarchy.single(t.array([1, 2, 3])), 'observations', LimitError);
      const ordered = () => hierarchy.ward(t.array([[1], [2]]), { optimalOrdering: true });
      await assertThrows(ordered, 'optimal order', LimitError);
    });
  });

  test('optimalOrdering orders the leaves as optimalLeafOrdering does', async (t) => {
    const rows = toRows(normals(20 * 3, 7), 3);
    const Z = await hierarchy.average(rows);
    const expected = hierarchy.optimalLeafOrdering(Z, rows);
    assert(String(Z.data) !== String(expected.data));
    for (const y of [rows, distance.pdist(rows).toArray()]) {
      await t.close(await hierarchy.average(t.array(y), { optimalOrdering: true }), expected);
    }
  });

  test(
    'fclusterdata outlives a tf.tidy that disposes its arguments',
    async () => {
      let pending;
      tf.tidy(() => {
        const options = { criterion: 'monocrit', monocrit: tf.tensor([1, 4]) };
        pending = hierarchy.fclusterdata(tf.tensor([[0], [1], [5]]), 2, options);
      });
      await assertEqual(await pending, [1, 1, 2]);
    },
    { on: 'tensors' },
  );
};
