import * as tf from '@tensorflow/tfjs';
import { ClusterError, vq } from 'tensorstats';
import { assert, assertEqual, assertThrows, plain } from '../support/check.js';
import { normals, range, toRows } from '../support/data.js';

const CORNERS = [
  [0, 0],
  [0, 100],
  [100, 0],
];

/** Sixty rows about each corner in turn. */
function blobs() {
  return toRows(normals(360, 1), 2).map((row, i) => row.map((x, col) => x + CORNERS[i % 3][col]));
}

function nearestCorners(centroids) {
  const rounded = centroids.toArray().map((row) => row.map((x) => 100 * Math.round(x / 100)));
  return rounded.sort((a, b) => a[0] - b[0] || a[1] - b[1]);
}

export default (test) => {
  test('vq gives int32 codes, and a code even to a row of NaN', async (t) => {
    const { code, dist } = vq.vq(t.array([9, NaN]), t.array([0, 10]), { checkFinite: false });
    assert(t.onHost ? code instanceof Int32Array : code.dtype === 'int32');
    await assertEqual({ code, dist }, { code: [1, 0], dist: [1, NaN] });
  });

  test('whiten warns of a constant column on the host', async (t) => {
    await assertEqual(vq.whiten(t.array([7, 7, 7])), [7, 7, 7]);
    await assertEqual(t.warnings.length, t.onHost ? 1 : 0);
  });

  test('restarts and k-means++ find separate blobs', async (t) => {
    const points = t.array(blobs());
    const { codebook } = await vq.kmeans(points, 3, { iter: 4, seed: 1 });
    const { centroid } = await vq.kmeans2(points, 3, { minit: '++', iter: 1, seed: 1 });
    await assertEqual([codebook, centroid].map(nearestCorners), [CORNERS, CORNERS]);
  });

  test('a seed fixes the result of each way to start', async (t) => {
    const points = t.array(normals(300, 2), [100, 3]);
    for (const minit of ['random', 'points', '++']) {
      const run = async (seed) =>
        (await vq.kmeans2(points, 5, { minit, seed, iter: 1 })).centroid.data.join();
      assert((await run(1)) === (await run(1)) && (await run(1)) !== (await run(2)), minit);
    }
  });

  test('as many clusters as observations get one each', async (t) => {
    for (const minit of ['points', '++']) {
      const options = { minit, iter: 1, seed: 3, missing: 'raise' };
      const { centroid } = await vq.kmeans2(t.array(range(20)), 20, options);
      await assertEqual(centroid.data.toSorted(), range(20));
    }
  });

  test('a singular covariance, or too few different rows, is no fault', async (t) => {
    const onLine = t.array(range(4).map((i) => [i, 2 * i, 5, -i, 0]));
    const { centroid } = await vq.kmeans2(onLine, 4, { seed: 4, iter: 1 });
    const rows = centroid.toArray();
    await t.close(
      rows,
      rows.map(([x]) => [x, 2 * x, 5, -x, 0]),
    );
    for (const minit of ['random', '++']) {
      const result = await vq.kmeans2(t.array([3, 3, 3]), 2, { minit, iter: 1 });
      await assertEqual(result, { centroid: [3, 3], label: [0, 0, 0] });
    }
  });

  test('an empty cluster gives one warning, or a ClusterError', async (t) => {
    const args = [t.array([1, 2, 3]), [2, 50]];
    await vq.kmeans2(...args);
    await assertEqual(t.warnings.length, 1);
    const raising = () => vq.kmeans2(...args, { missing: 'raise' });
    await assertThrows(raising, 'kmeans2: cluster 1 is empty', ClusterError);
  });

  test('distances that overflow are an error', async (t) => {
    const huge = t.onHost ? 1e200 : 1e30;
    await assertThrows(() => vq.kmeans2(t.array([-huge, huge, 0]), [1, 2]), 'overflow');
  });

  test(
    'a pass in several batches labels as vq does',
    async (t) => {
      const [n, k, dims] = [9000, 1030, 64];
      const values = normals(n * dims, 5);
      const [points, first] = [
        t.array(values, [n, dims]),
        t.array(values.slice(-k * dims), [k, dims]),
      ];
      const { label } = await vq.kmeans2(points, first, { iter: 1 });
      const { code, dist } = vq.vq(points, first);
      await plain(dist);
      await assertEqual(label, code);
    },
    { on: 'cpus' },
  );

  test('k-means reports rising progress, and can be aborted', async (t) => {
    const points = t.array(normals(400, 6, { offset: 1000 }), [200, 2]);
    for (const [cluster, options] of [
      [vq.kmeans, { iter: 2, seed: 1, thresh: 0.1 }],
      [vq.kmeans2, { iter: 3, seed: 1, minit: '++' }],
    ]) {
      const fractions = [];
      await cluster(points, 6, { ...options, onProgress: (fraction) => fractions.push(fraction) });
      assert(fractions.length > 2 && fractions[0] < 0.5);
      await assertEqual(fractions, [...fractions.slice(0, -1).sort((a, b) => a - b), 1]);

      const controller = new AbortController();
      const aborting = { signal: controller.signal, onProgress: () => controller.abort('enough') };
      const reason = await cluster(points, 6, { ...options, ...aborting }).catch((error) => error);
      await assertEqual(reason, 'enough');
    }
  });

  test(
    'k-means outlives a tf.tidy that disposes its arguments',
    async (t) => {
      for (const toData of [tf.tensor, (values) => values]) {
        let pending;
        tf.tidy(() => {
          pending = vq.kmeans2(toData([0, 2, 9]), tf.tensor([0, 8], [2], 'int32'), { iter: 1 });
        });
        await t.close(await pending, { centroid: [1, 9], label: [0, 0, 1] });
      }
    },
    { on: 'tensors' },
  );

  test(
    'the observations stay on the device',
    async (t) => {
      const points = t.array(normals(8000, 7), [1000, 8]);
      const backend = tf.backend();
      const read = backend.read.bind(backend);
      let total = 0;
      backend.read = async (dataId) => {
        const values = await read(dataId);
        total += values.length;
        return values;
      };
      try {
        await vq.kmeans2(points, 3, { seed: 1, iter: 4 });
      } finally {
        delete backend.read;
      }
      assert(total > 1000 && total < 1500, `read ${total} values`);
    },
    { on: 'gpus' },
  );
};
