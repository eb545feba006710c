import * as tf from '@tensorflow/tfjs';
import { distance, hierarchy, LimitError } from 'tensorstats';
import { assert, assertEqual, assertThrows, flatValues } from '../support/check.js';
import { normals, range } from '../support/data.js';

/** 6,000 rows have more than 2^24 pairs. */
const MANY = 6000;

export default (test) => {
  test('pdist is right for every one of more than 2^24 pairs', async (t) => {
    const points = normals(2 * MANY, 1);
    const result = distance.pdist(t.array(points, [MANY, 2]), { metric: 'cityblock' });
    const distances = await flatValues(result);
    let pair = 0;
    let worst = 0;
    for (let i = 0; i < 2 * MANY; i += 2) {
      for (let j = i + 2; j < 2 * MANY; j += 2) {
        const expected = Math.abs(points[i] - points[j]) + Math.abs(points[i + 1] - points[j + 1]);
        worst = Math.max(worst, Math.abs(distances[pair++] / expected - 1));
      }
    }
    await t.close([distances.length, worst], [pair, 0]);
  });

  test('linkage of more than 2^24 pairs finds the gaps between points on a line', async (t) => {
    const points = normals(MANY, 2);
    const sorted = points.toSorted();
    const gaps = range(MANY - 1).map((i) => sorted[i + 1] - sorted[i]);
    const Z = await hierarchy.linkage(t.array(points, [MANY, 1]), { metric: 'cityblock' });
    await t.close(
      Z.toArray().map((row) => row[2]),
      gaps.sort((a, b) => a - b),
      { floor: 0 },
    );
  });

  test(
    'merging in float32 rounds gives the heights of float64',
    async (t) => {
      const points = { data: normals(1101 * 5, 7), shape: [1101, 5] };
      const heights = async (y, method) =>
        (await hierarchy.linkage(y, { method })).toArray().map((row) => row[2]);
      for (const method of ['complete', 'average', 'weighted', 'ward']) {
        const tensor = t.array(points.data, points.shape);
        await t.close(await heights(tensor, method), await heights(points, method), { floor: 0 });
      }
    },
    { on: 'cpu' },
  );

  test('tiles of many rows and long rows join up', async (t) => {
    for (const [rows, cols, dims] of [
      [150, 1100, 3],
      [5, 9, 40_000],
    ]) {
      const [a, b] = [normals(rows * dims, 3), normals(cols * dims, 4)];
      const between = (i, j) =>
        range(dims).reduce((sum, k) => sum + (a[i * dims + k] - b[j * dims + k]) ** 2, 0);
      const result = distance.cdist(t.array(a, [rows, dims]), t.array(b, [cols, dims]), {
        metric: 'sqeuclidean',
      });
      await t.close(
        result,
        range(rows).map((i) => range(cols).map((j) => between(i, j))),
        { floor: 0 },
      );
    }
  });

  test('rows without columns, and no rows, are no fault', async (t) => {
    await assertEqual(distance.pdist(t.array([], [3, 0])), [0, 0, 0]);
    await assertEqual(
      distance.cdist(t.array([], [0, 2]), t.array([[1, 2]]), { metric: 'cosine' }),
      [],
    );
  });

  test('an output that cannot fit is refused with its size', async (t) => {
    const points = t.array(new Float32Array(200_000), [200_000, 1]);
    await assertThrows(
      () => distance.pdist(points),
      /pdist: .*19,999,900,000 values \(\d+ GB\)/,
      LimitError,
    );
  });

  test('linkage reports rising progress, and lets the event loop run', async (t) => {
    const fractions = [];
    let ticked = false;
    setTimeout(() => (ticked = true));
    const onProgress = (fraction) => fractions.push(fraction);
    await hierarchy.ward(t.array(normals(6000, 5), [3000, 2]), { onProgress });
    assert(ticked && fractions.length > 5);
    await assertEqual(fractions, [...fractions.slice(0, -1).sort((a, b) => a - b), 1]);
  });

  test(
    'linkage on a GPU takes a matrix that fits, and spares itself the round trips of queries',
    async (t) => {
      const points = t.array(normals(2 * 2048, 5), [2048, 2]);
      const { kernelNames } = await tf.profile(() => hierarchy.ward(points).then(() => 0));
      assert(kernelNames.includes('TensorStatsPairwise'));
      assert(!kernelNames.includes('TensorStatsNearest'));
    },
    { on: 'gpus' },
  );

  test('linkage can be aborted before it starts, among the distances and among the merges', async (t) => {
    const points = t.array(normals(9000, 6), [3000, 3]);
    for (const when of [-1, 0, 0.6]) {
      const controller = new AbortController();
      const onProgress = (fraction) => fraction > when && controller.abort('enough');
      onProgress(-0.5);
      const options = { metric: 'cosine', signal: controller.signal, onProgress };
      await assertEqual(
        await hierarchy.average(points, options).catch((reason) => reason),
        'enough',
      );
    }
  });

  test(
    'linkage outlives a tf.tidy that disposes its input',
    async (t) => {
      let pending;
      tf.tidy(() => {
        pending = hierarchy.single(tf.tensor([[0], [1], [5]]));
      });
      await t.close(await pending, [
        [0, 1, 1, 2],
        [2, 3, 4, 3],
      ]);
    },
    { on: 'tensors' },
  );
};
