// What the GPU backends do besides giving answers: their choice of shader, bands, reuse and limits.
import * as tf from '@tensorflow/tfjs';
import { BackendError, distance, hierarchy, LimitError, stats, vq } from 'tensorstats';
import { toMetric } from '#kernels/contracts/pairwise.js';
import { pairwiseKernel } from '#kernels/ops/pairwise.js';
import { runKernel } from '#kernels/ops/register.js';
import { Call } from '#core/call.js';
import { evaluate } from '#core/evaluate.js';
import { lastAxisRows } from '#core/rearrange.js';
import { readAsync } from '#core/read.js';
import { assert, assertEqual, assertThrows, plain } from '../support/check.js';
import { normals, range } from '../support/data.js';
import { asOnHardware, asOnSoftware, onSmallDevice, withFlag } from '../support/gpu.js';
import { countWork } from '../support/work.js';

/** The pairwise shaders for large jobs, each with a piece of source that only it has. */
const FORMS = [
  { name: 'packed', on: 'gpus', largeOn: 'webgl', asOn: asOnSoftware, mark: '4 * square' },
  {
    name: 'tiled',
    on: 'webgpu',
    largeOn: 'webgpu',
    asOn: asOnHardware,
    mark: 'workgroupBarrier',
  },
];

function testForm(test, { name, on, largeOn, asOn, mark }) {
  async function inForm(t, compute) {
    const { result, sources } = await countWork(() => asOn(compute));
    assert(sources.join().includes(mark), `the ${name} shader did not run`);
    return result;
  }
  const define = (title, run, targets = on) =>
    test(`the ${name} pairwise shader ${title}`, run, { on: targets });

  define('serves batches, ranges of rows, weights and any number of coordinates', async (t) => {
    // The second term is not zero for equal coordinates, so padding that counted would show.
    const terms = (u, v, w) => [u.sub(v).abs().mul(w), w];
    const metric = toMetric({ terms, finish: (sum, weight) => sum.div(weight) }, true);
    for (const [condensed, batch, aRows, bRows, dims, rowStart, rowEnd] of [
      [true, 1, 193, 193, 13, 0, 193],
      [true, 3, 150, 150, 131, 37, 110],
      [false, 2, 90, 131, 18, 5, 72],
      [false, 70, 16, 17, 16, 0, 16],
    ]) {
      const job = { metric, condensed, batch, aRows, bRows, dims, rowStart, rowEnd };
      const a = normals(batch * aRows * dims, 1, { offset: 1000 });
      const b = condensed ? a : normals(batch * bRows * dims, 2, { offset: 1000 });
      const inputs = [a, b, normals(dims, 3).map(Math.abs)];
      const tensors = inputs.map((values) => t.array(values));
      const [actual] = await inForm(t, () => runKernel(pairwiseKernel, tensors, job));
      await t.close(actual, pairwiseKernel.onCpu(job, inputs, 'float64')[0], { floor: 0 });
    }
  });

  define('keeps zeros exact, and NaN and infinity to their own rows', async (t) => {
    const [rows, dims] = [185, 14];
    const data = normals(rows * dims, 4, { offset: 1e4 });
    data.copyWithin(100 * dims, 0, 50 * dims);
    data[60 * dims] = NaN;
    data[71 * dims - 1] = Infinity;
    for (const metric of ['euclidean', 'chebyshev']) {
      const actual = await inForm(t, () => distance.pdist(t.array(data, [rows, dims]), { metric }));
      await t.close(actual, distance.pdist({ data, shape: [rows, dims] }, { metric }), {
        floor: 0,
      });
    }
  });

  define(
    'is right for each of more than 2^24 pairs, in two bands',
    async (t) => {
      const shape = [5800, 16];
      const data = normals(shape[0] * shape[1], 5);
      const result = await inForm(t, () => distance.pdist(t.array(data, shape)));
      const [actual, expected] = [await result.data(), distance.pdist({ data, shape }).data];
      result.dispose();
      let worst = 0;
      for (let pair = 0; pair < expected.length; pair++) {
        worst = Math.max(worst, Math.abs(actual[pair] / expected[pair] - 1));
      }
      await t.close([actual.length, worst], [expected.length, 0]);
    },
    largeOn,
  );
}

export default (test) => {
  const onGpus = (name, run) => test(name, run, { on: 'gpus' });
  FORMS.forEach((form) => testForm(test, form));

  onGpus('the packed search takes the first of equals, and NaN last', async (t) => {
    const [rows, dims] = [1100, 7];
    const obs = normals(rows * dims, 8, { offset: 100 });
    const book = normals(10 * dims, 9, { offset: 100 });
    book.copyWithin(5 * dims, 2 * dims, 4 * dims);
    book[0] = obs[3 * dims] = NaN;
    const arrays = [obs, book].map((data) => ({ data, shape: [data.length / dims, dims] }));
    const tensors = arrays.map(({ data, shape }) => t.array(data, shape));
    const { result, sources } = await countWork(() => vq.vq(...tensors));
    assert(sources.join().includes('wins3'), 'the packed search did not run');
    await t.close(result, vq.vq(...arrays, { checkFinite: false }));
  });

  onGpus('a shader that is cut into bands writes every scalar and every vec4', async (t) => {
    const kernel = {
      name: 'TensorStatsBandsTest',
      onGpu: (shader, inputs, device) => [device.run({ ...shader, inputs, integers: {} })],
    };
    // The larger output is too long for one row of a texture, and neither fills its last band.
    for (const invocations of [2500, 20_011]) {
      const values = normals(invocations, invocations);
      for (const lanes of [[1], [1, 2, 4, 8]]) {
        const vector = lanes.length > 1;
        const body = `return read0(index) * ${vector ? 'vec4<f32>(1.0, 2.0, 4.0, 8.0)' : '1.0'};`;
        const shader = { body, vector, invocations, cost: 2 ** 19 };
        const { result, passes } = await countWork(
          () => runKernel(kernel, [t.array(values)], shader)[0],
        );
        assert(passes >= 3, `${passes} bands`);
        const expected = [...values].flatMap((value) => lanes.map((lane) => value * lane));
        await assertEqual([(await plain(result)).flat(2)], [expected]);
      }
    }
  });

  test(
    'a row program frees each intermediate after its last use',
    async (t) => {
      const x = t.array(normals(4000, 10), [40, 100]);
      const peakOf = async (sorts) => {
        const expr = range(sorts).reduce((rows) => rows.neg().sort(), lastAxisRows(x));
        const { peakBytes } = await countWork(() =>
          tf.dispose(evaluate(new Call('test'), 'tensor', 40, [{ expr, shape: x.shape }])),
        );
        return peakBytes;
      };
      // The first run also uploads.
      assert((await peakOf(1)) > 0);
      await assertEqual(await peakOf(6), await peakOf(2));
    },
    { on: 'webgl' },
  );

  onGpus('new shapes compile no new shaders, to upload, compute or read', async (t) => {
    const counts = [];
    for (const i of range(4)) {
      const [rows, cols] = [200 + 7 * i, 70 + 3 * i];
      const x = t.array(normals(rows * cols, i), [rows, cols]);
      const { compiled, shaders } = await countWork(async () => {
        tf.dispose([distance.pdist(x), stats.trimMean(x, 0.1 + i / 50, { axis: 1 })]);
        await stats.ttest1samp(x, 0, { axis: 1 });
      });
      assert(shaders > 0);
      counts.push(compiled);
    }
    await assertEqual(counts.slice(1), [0, 0, 0]);
  });

  test(
    'a packed tensor is read right beyond 2^24 values, by a kernel and by the host',
    async (t) => {
      const length = 2 ** 24 + 6;
      const packed = tf.abs(t.array(new Float32Array(length).fill(1, -1)));
      assert(tf.backend().texData.get(packed.dataId).isPacked);
      const values = await readAsync(new Call('test'), packed);
      await assertEqual(values.subarray(-4), [0, 0, 0, 1]);
      await t.close(stats.mean(packed), 1 / length, { floor: 0 });
      packed.dispose();
    },
    { on: 'webgl' },
  );

  onGpus('an input, an intermediate or a result beyond the device is refused', async (t) => {
    const tooLong = t.array(new Float32Array(20_000), [10_000, 2]);
    // Several results of a reduction take a vec4 for each row.
    const manyRows = t.array(new Float32Array(10_000), [5000, 2]);
    await onSmallDevice(128, async () => {
      for (const [run, size] of [
        [() => stats.gmean(tooLong), '20,000'],
        [() => stats.gmean(tooLong, { nanPolicy: 'raise' }), '20,000'],
        [() => stats.wilcoxon(tooLong), '20,000'],
        [() => hierarchy.average(tooLong), '20,000'],
        [() => stats.ttest1samp(manyRows, 0, { axis: 1 }), '20,000'],
        [() => distance.pdist(manyRows), '12,497,500'],
      ]) {
        await assertThrows(run, `${size} values .* at most 16,384`, LimitError);
      }
    });
  });

  onGpus('distances that just fit the device need no larger intermediate', async (t) => {
    // The squares of 2 × 2 pairs would overhang the odd sides.
    const [a, b] = [6, 7].map((seed) => ({ data: normals(181 * 12, seed), shape: [181, 12] }));
    const tensors = [a, b].map(({ data, shape }) => t.array(data, shape));
    await onSmallDevice(181, () => t.close(distance.cdist(...tensors), distance.cdist(a, b)));
  });

  test(
    'half floats and WebGL 1 are refused',
    async (t) => {
      const x = t.array([1, 2, 3]);
      for (const [flag, value, message] of [
        ['WEBGL_FORCE_F16_TEXTURES', true, 'only half floats'],
        ['WEBGL_RENDER_FLOAT32_ENABLED', false, 'only half floats'],
        ['WEBGL_VERSION', 1, 'only WebGL 1'],
      ]) {
        await withFlag(flag, value, async () => {
          await assertThrows(() => stats.gmean(x), `gmean: .*${message}`, BackendError);
          await assertThrows(() => stats.wilcoxon(x), message, BackendError);
        });
      }
    },
    { on: 'webgl' },
  );
};
