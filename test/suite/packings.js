// The ways that WebGL holds a tensor, and what it costs to upload, use and read each.
import * as tf from '@tensorflow/tfjs';
import { runKernel } from '#kernels/ops/register.js';
import { Call } from '#core/call.js';
import { readAsync, readSync } from '#core/read.js';
import { assert, assertEqual, flatValues } from '../support/check.js';
import { spying, withFlag } from '../support/gpu.js';
import { countWork } from '../support/work.js';

const KERNEL = {
  name: 'TensorStatsPackingsTest',
  onGpu: (shaders, inputs, device) =>
    shaders.map((shader) =>
      device.run({ body: 'return read0(index);', inputs, integers: {}, ...shader }),
    ),
};
const copy = (x, shader) => runKernel(KERNEL, [x], [{ invocations: x.size, ...shader }])[0];
const copyAsQuads = (x) => copy(x, { invocations: x.size / 4, vector: true, vectorInputs: true });

const counting = (size) => Float32Array.from({ length: size }, (_, i) => i + 1);
const sizeOf = (shape) => shape.reduce((size, length) => size * length, 1);

const SHAPES = [
  [],
  [1],
  [7],
  [40_001],
  [5, 1],
  [3, 5],
  [4, 6],
  [3, 3, 5],
  [5, 2, 2],
  [2, 3, 1, 7],
  [20_001, 3],
];

export default (define) => {
  const test = (name, run) => define(name, run, { on: 'webgl' });

  async function assertPasses(work, passes, values) {
    const counts = await countWork(work);
    const { result } = counts;
    await assertEqual(counts.passes, passes, 'passes');
    await assertEqual([result instanceof tf.Tensor ? await flatValues(result) : result], [values]);
  }

  test('a shader reads new, packed and sliced tensors of any shape in one draw', async (t) => {
    for (const shape of SHAPES) {
      const values = counting(sizeOf(shape));
      const x = t.array(values, shape);
      await assertPasses(() => copy(x), 1, values);
      // tfjs has to understand the texture that we have uploaded.
      const packed = tf.abs(x);
      await assertPasses(() => copy(packed), 1, values);
      await assertPasses(() => readAsync(new Call('test'), packed), 1, values);
      packed.dispose();
    }
    const slice = tf.slice(t.array(counting(60), [10, 6]), 3, 4);
    await assertPasses(() => copy(slice), 1, counting(42).slice(18));
    await assertPasses(() => copyAsQuads(slice), 1, counting(42).slice(18));
    slice.dispose();
  });

  test('integers and booleans are uploaded as numbers', async () => {
    for (const x of [tf.tensor([-3, 2 ** 24], [2], 'int32'), tf.tensor([true, false])]) {
      await assertEqual(copy(x), Array.from(await x.data()));
      x.dispose();
    }
  });

  test('groups of four are used and read without a copy', async (t) => {
    for (const size of [4, 12, 4000, 80_004]) {
      const values = counting(size);
      const x = t.array(values);
      const [first, second] = [copyAsQuads(x), copyAsQuads(x)];
      await assertPasses(() => copy(first), 1, values);
      await assertEqual([await flatValues(tf.abs(first))], [values]);
      await assertPasses(() => readAsync(new Call('test'), first), 0, values);
      await assertPasses(() => readSync(new Call('test'), second), 0, values);
      tf.dispose([first, second]);
    }
  });

  test('a packed tensor whose values are read many times is unpacked, once', async (t) => {
    const packed = tf.abs(t.array(counting(35), [5, 7]));
    const shader = { invocations: 35, cost: 100 };
    const { result, passes } = await countWork(() => runKernel(KERNEL, [packed], [shader, shader]));
    await assertEqual([passes, ...result], [3, counting(35), counting(35)]);
    packed.dispose();
  });

  test("tfjs's debug mode and profiler accept our draws", async (t) => {
    const x = t.array(counting(12));
    await assertEqual(await withFlag('DEBUG', true, () => copy(x)), counting(12));
    const { kernels, result } = await tf.profile(() => copy(x));
    await assertEqual([kernels.map(({ name }) => name), result], [[KERNEL.name], counting(12)]);
  });

  test('targets are nearly square', async (t) => {
    const x = t.array(counting(4000));
    const sides = [];
    const onViewport = (proceed, left, top, width, height) => {
      sides.push(width, height);
      return proceed();
    };
    await spying([[tf.backend().gpgpu.gl, 'viewport', onViewport]], () =>
      tf.dispose([copy(x), copyAsQuads(x)]),
    );
    assert(sides.length === 4 && Math.min(...sides) > 30, `sides of ${sides}`);
  });
};
