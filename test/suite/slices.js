import * as tf from '@tensorflow/tfjs';
import { stats } from 'tensorstats';
import { assert, assertEqual, assertThrows } from '../support/check.js';

export default (test) => {
  test('a mask leaves out entries together with their weights, and hides NaN', async (t) => {
    const a = t.array([
      [1, NaN, 4],
      [2, 99, 16],
    ]);
    const options = { axis: 1, weights: t.array([1, 5, 2]), mask: [false, true, false] };
    await t.close(stats.gmean(a, options), [Math.cbrt(16), 8]);
    await t.close(stats.trimMean(a, 0, { mask: t.array([[1], [0]]) }), [2, 99, 16]);
    await t.close(stats.zscore(t.array([1, 50, 3]), { mask: [0, 1, 0] }), [-1, NaN, 1]);
  });

  test('slices that are empty or too short give NaN', async (t) => {
    await assertEqual(stats.gmean(t.array([], [2, 0]), { axis: 1 }), [NaN, NaN]);
    await assertEqual(stats.trimMean(t.array([], [0]), 0.1), NaN);
    await assertEqual(stats.tstd(t.array([], [0, 3]), { axis: 1 }), []);
    await assertEqual(stats.zscore(t.array([], [0])), []);
    await t.close(
      stats.tstd(
        t.array([
          [1, NaN],
          [1, 3],
        ]),
        { axis: 1, nanPolicy: 'omit' },
      ),
      [NaN, Math.SQRT2],
    );
    await assertEqual(t.warnings.length, t.onHost ? 2 : 0);
  });

  test("nanPolicy 'raise' passes clean data, again and again", async (t) => {
    const a = t.array([1, 4]);
    await t.close(stats.gmean(a, { nanPolicy: 'raise' }), 2);
    await t.close(stats.hmean(a, { nanPolicy: 'raise' }), 1.6);
  });

  test(
    "nanPolicy 'raise' sees a NaN that was made on the device",
    async (t) => {
      const made = stats.zscore(t.array([2, 2]));
      const check = () => stats.gmean(made, { nanPolicy: 'raise' });
      if (t.target === 'webgpu') {
        await assertThrows(check, /contains NaN|await the data\(\)/);
        await made.data();
      }
      await assertThrows(check, /gmean: a contains NaN/);
      made.dispose();
    },
    { on: 'tensors' },
  );

  test(
    'one tensor among the arguments picks the tensor path, inside tf.tidy too',
    async (t) => {
      const weights = t.array([1, 1]);
      const result = tf.tidy(() => stats.gmean([1, 4], { weights }));
      assert(result instanceof tf.Tensor);
      await t.close(result, 2);
    },
    { on: 'tensors' },
  );

  test('bad axes, shapes and options are named', async (t) => {
    const a = t.array([
      [1, 2, 3],
      [4, 5, 6],
    ]);
    await assertThrows(() => stats.gmean(a, { axis: 2 }), /gmean: axis 2 .* from -2 to 1/);
    await assertThrows(() => stats.gmean(a, { axis: [0, -2] }), /same axis twice/);
    await assertThrows(() => stats.gmean(a, { axsi: 1 }), /unknown option "axsi".*axis, nanPolicy/);
    await assertThrows(() => stats.gmean(a, 1), /options must be an object/);
    await assertThrows(() => stats.gmean(a, { nanPolicy: 'skip' }), /'propagate', 'omit', 'raise'/);
    await assertThrows(() => stats.gmean(a, { weights: [1, 2] }), /a \[2, 3\] and weights \[2\]/);
    await assertThrows(() => stats.gmean([1, 2], { mask: [[0], [1]] }), /mask \[2, 1\] does not/);
    await assertThrows(() => stats.trimMean(a, 0.7), /proportiontocut must be .* 0 to 0.5/);
  });
};
