// No invocation of a shader for pairs of rows may be long, whatever the shape of the job.
import * as tf from '@tensorflow/tfjs';
import { distance, hierarchy, stats, vq } from 'tensorstats';
import { foldInSegments, joinBy } from '#kernels/engines/shaders/segments.js';
import { runKernel } from '#kernels/ops/register.js';
import { assert, assertEqual, plain } from '../support/check.js';
import { normals, range } from '../support/data.js';
import { asOnHardware, asOnSoftware, onSmallDevice } from '../support/gpu.js';
import { MAX_TURNS, withLoopLimit } from '../support/loop-limit.js';
import { withoutMatrix } from '../support/settings.js';
import { countWork } from '../support/work.js';

const LONG = 70_001;

function matrix(rows, cols, seed, options) {
  return { data: normals(rows * cols, seed, options), shape: [rows, cols] };
}

/** Compares what `compute` gives for tensors with what it gives in float64. */
async function agrees(t, arrays, compute, limits = { floor: 0 }) {
  const actual = await compute(...arrays.map(({ data, shape }) => t.array(data, shape)));
  await t.close(actual, await compute(...arrays), limits);
}

async function nearest(a, b, k, options) {
  const { distances, indices } = distance.kNearest(a, b, k, options);
  return { distances, indices: (await plain(indices)).flat() };
}

export default (test) => {
  const onGpus = (name, run) => test(name, run, { on: 'gpus' });
  const limited = (name, run) => onGpus(name, (t) => withLoopLimit(() => run(t)));

  onGpus('the limit on loops cuts a long one short', async (t) => {
    const body = `
      var total: f32 = 0.0;
      for (var k: i32 = 0; k < uniforms.count; k++) { total += read0(0); }
      return total;`;
    const onGpu = (integers, inputs, device) => [
      device.run({ inputs, integers, body, invocations: 1 }),
    ];
    const kernel = { name: 'TensorStatsLoopTest', onGpu };
    const run = () => runKernel(kernel, [t.array([1])], { count: LONG });
    await assertEqual(await withLoopLimit(run, [kernel]), [[MAX_TURNS]]);
  });

  limited('every coordinate of long rows counts', async (t) => {
    const data = new Float32Array(2 * 70_000).fill(1, 70_000);
    await assertEqual(
      distance.pdist(t.array(data, [2, 70_000]), { metric: 'cityblock' }),
      [70_000],
    );
    const X = matrix(3, LONG, 1);
    X.data[LONG - 1] = 50;
    const w = normals(LONG, 2).map(Math.abs);
    for (const options of [
      { metric: 'euclidean' },
      { metric: 'sqeuclidean', w },
      { metric: 'chebyshev' },
      { metric: 'braycurtis', w },
      { metric: 'minkowski', p: 3 },
    ]) {
      await agrees(t, [X], (rows) => distance.pdist(rows, options));
    }
    await agrees(t, [X], (rows) => stats.cov(rows), { floor: 1 });
  });

  limited('long rows get the careful form, and keep NaN and infinity', async (t) => {
    for (const scale of [1e-30, 1e30]) {
      await agrees(t, [matrix(3, LONG, 3, { scale })], (rows) => distance.pdist(rows));
    }
    const X = matrix(5, 5000, 4);
    X.data.copyWithin(5000, 0, 5000);
    X.data[2 * 5000 + 4000] = NaN;
    X.data[3 * 5000 + 10] = Infinity;
    for (const metric of ['euclidean', 'cityblock', 'chebyshev']) {
      await agrees(t, [X], (rows) => distance.pdist(rows, { metric }));
    }
  });

  limited('the forms that share reads take long rows, and stacks of them', async (t) => {
    const [A, B] = [matrix(2 * 17, 40_003, 5), matrix(2 * 19, 40_003, 6)].map(
      ({ data, shape }) => ({
        data,
        shape: [2, shape[0] / 2, shape[1]],
      }),
    );
    const forms = [
      [asOnSoftware, '4 * square'],
      ...(t.target === 'webgpu' ? [[asOnHardware, 'panelA']] : []),
    ];
    for (const [asOn, mark] of forms) {
      const { sources } = await countWork(() => asOn(() => agrees(t, [A, B], distance.cdist)));
      assert(sources.join().includes(mark), `no shader has ${mark}`);
    }
  });

  onGpus('segments for which there is no room at once are taken in turn', async (t) => {
    const [cells, length] = [3000, 5000];
    const body = `
      let start: i32 = uniforms.first + index / ${cells} * uniforms.length;
      return read0(index % ${cells}) * f32(min(uniforms.length, ${length} - start));`;
    const onGpu = (capacity, inputs, device) => [
      foldInSegments({ ...device, capacity }, joinBy('sum'), { length, cells }, (span) => {
        assert(span.count * cells <= capacity);
        return device.run({ inputs, integers: { ...span }, body, invocations: span.count * cells });
      }),
    ];
    for (const room of [1, 3]) {
      const kernel = { name: 'TensorStatsSegmentsTest', onGpu };
      const [totals] = runKernel(kernel, [t.array(range(cells))], room * cells);
      await assertEqual(
        totals,
        range(cells).map((cell) => cell * length),
      );
    }
  });

  limited('a gradient sums over any number of rows', async (t) => {
    const others = matrix(LONG, 2, 8, { offset: 1 });
    const B = t.array(others.data, others.shape);
    const total = (A) => tf.sum(distance.cdist(A, B, { metric: 'sqeuclidean' }));
    const expected = [0, 0];
    others.data.forEach((x, at) => (expected[at % 2] += 2 * (3 - x)));
    await t.close(tf.grad(total)(t.array([[3, 3]])), [expected]);
  });

  limited('vq searches all of a wide code book', async (t) => {
    const book = new Float32Array(100 * 768).map((_, at) => Math.floor(at / 768));
    const { code, dist } = vq.vq(t.array(book, [100, 768]), t.array(book, [100, 768]));
    await assertEqual({ code, dist }, { code: range(100), dist: range(100).fill(0) });
  });

  limited(
    'vq of many rows searches all of a long code book, also in the careful form',
    async (t) => {
      // The packed search can just take the first.
      for (const codes of [450, 1300]) {
        await agrees(
          t,
          [1030, codes].map((rows) => matrix(rows, 8, rows, { scale: 1e-25 })),
          vq.vq,
        );
      }
    },
  );

  limited(
    'the forms that share reads take weights, with the careful form and without',
    async (t) => {
      const w = normals(13, 19).map(Math.abs);
      const rows = matrix(185, 13, 20);
      rows.data = rows.data.map((x, at) => x * [1, 1e-25, 1e25][Math.floor(at / 13) % 3]);
      for (const asOn of [asOnSoftware, asOnHardware]) {
        await asOn(() => agrees(t, [rows], (X) => distance.pdist(X, { w })));
      }
      const sets = [matrix(1027, 13, 21), matrix(9, 13, 22)];
      await agrees(t, sets, (a, b) => nearest(a, b, 1, { metric: 'cityblock', w }));
    },
  );

  limited('the nearest rows are found among many, and among long ones', async (t) => {
    for (const [rows, dims, scale] of [
      [300_000, 2, 1],
      [3000, 16, 1e25],
      [40_000, 17, 1],
      [7, LONG, 1e25],
    ]) {
      const sets = [matrix(2, dims, 9, { scale }), matrix(rows, dims, 10, { scale })];
      await agrees(t, sets, (a, b) => nearest(a, b, 6));
      await agrees(t, sets, distance.directedHausdorff);
    }
  });

  limited('a search for which there is no room at once takes the rows in blocks', async (t) => {
    const sets = [matrix(230, 20, 11), matrix(190, 20, 12)];
    const narrow = [matrix(900, 1, 13), matrix(4000, 1, 14)];
    await onSmallDevice(70, async () => {
      await agrees(t, sets, (a, b) => nearest(a, b, 5));
      await agrees(t, narrow, (a, b) => nearest(a, b, 2));
      await withoutMatrix(() => agrees(t, sets.slice(0, 1), hierarchy.single));
    });
  });

  limited('linkage without a matrix takes long rows', async (t) => {
    const X = matrix(40, 34_000, 15);
    // Rows at very different distances, in two groups far from the origin.
    X.data = X.data.map((x, at) => {
      const row = Math.floor(at / 34_000);
      return x * 1.1 ** row + (row % 2 ? 3000 : -3000);
    });
    for (const method of ['single', 'ward']) {
      await withoutMatrix(() => agrees(t, [X], (rows) => hierarchy.linkage(rows, { method })));
    }
  });

  limited('k-means takes long rows, many centroids and many rows', async (t) => {
    for (const [rows, dims, k] of [
      [6, LONG, 2],
      [9, 2, 50_000],
      [150_000, 1, 1],
    ]) {
      const sets = [matrix(rows, dims, 16, { scale: 100 }), matrix(k, dims, 17, { scale: 100 })];
      await agrees(t, sets, (X, first) => vq.kmeans2(X, first, { iter: 2 }), { floor: 1 });
    }
  });

  limited('silhouette takes long rows', async (t) => {
    const compute = (X) => hierarchy.silhouette(X, [0, 1, 0, 1, 1]);
    const X = matrix(5, LONG, 18);
    X.data.fill(9, LONG - 20_000, LONG);
    await agrees(t, [X], compute, { floor: 1 });
  });
};
