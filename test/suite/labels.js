import * as tf from '@tensorflow/tfjs';
import { hierarchy } from 'tensorstats';
import { labelSumsSize } from '#kernels/contracts/labels.js';
import { labelSumsKernel } from '#kernels/ops/labels.js';
import { LabelTotals } from '#kernels/contracts/label-totals.js';
import { Call } from '#core/call.js';
import { toFloat64 } from '#core/evaluate.js';
import { toInput } from '#core/input.js';
import { applyKernel } from '#core/kernel.js';
import { assert, assertEqual } from '../support/check.js';
import { normals, range } from '../support/data.js';

/** With `order`, a GPU need not sort the labels. */
async function sumByLabel(t, values, labels, labelCount, order) {
  const call = new Call('test');
  const job = { rows: labels.length, cols: values.length / labels.length, labelCount };
  const arrays = [values, labels, ...(order ? [order] : [])];
  const inputs = arrays.map((array) => toInput(call, 'array', t.array(array)));
  const output = applyKernel(call, labelSumsKernel, job, inputs, [labelSumsSize(job)]);
  const totals = new LabelTotals(labelCount, job.cols);
  totals.addOutput(await toFloat64(call, output));
  return totals;
}

export default (test) => {
  test('sums by label skip stray labels, and keep NaN and infinity to their own', async (t) => {
    const values = [1, 2, 3, 4, NaN, 6, 7, Infinity, 9, 10, 11, 12, 13, 14];
    const totals = await sumByLabel(t, values, [2, -1, 0, 3, 2, 4, NaN], 4);
    await assertEqual(totals, { sums: [NaN, 6, 0, 0, 10, 12, 7, Infinity], counts: [1, 0, 2, 1] });
  });

  test('sums by label of two million rows keep the digits below a large offset', async (t) => {
    const [n, offset, first] = [2_000_000, 1e6, 1_300_001];
    const values = normals(n, 1, { offset });
    const labels = new Float32Array(n).fill(1, first);
    const expected = [0, 0];
    values.forEach((value, row) => (expected[labels[row]] += value - offset));
    const order = labels.map((_, row) => row);
    const { sums, counts } = await sumByLabel(t, values, labels, 2, order);
    await assertEqual(counts, [first, n - first]);
    await t.close(
      sums.map((sum, label) => (sum - counts[label] * offset) / counts[label]),
      expected.map((sum, label) => sum / counts[label]),
    );
  });

  test('sums by label join up across pieces and tasks', async (t) => {
    const [n, cols, labelCount] = [5000, 31, 9];
    const values = normals(n * cols, 2);
    const labels = normals(n, 3).map((x) => Math.floor(2 * Math.abs(x)));
    const expected = new Float64Array(labelCount * cols);
    values.forEach((x, at) => (expected[labels[Math.floor(at / cols)] * cols + (at % cols)] += x));
    await t.close((await sumByLabel(t, values, labels, labelCount)).sums, expected);
  });

  test('silhouette joins up its strips, reports progress and can be aborted', async (t) => {
    // Two runs of consecutive integers, where the mean distances have closed forms.
    const half = 800;
    const points = t.array(range(2 * half), [2 * half, 1]);
    const labels = range(2 * half).map((i) => (i < half ? 5 : 3));
    const firstHalf = range(half).map((i) => {
      const a = (i * (i + 1) + (half - 1 - i) * (half - i)) / 2 / (half - 1);
      const b = (3 * half - 1) / 2 - i;
      return (b - a) / Math.max(a, b);
    });
    const fractions = [];
    const onProgress = (fraction) => fractions.push(fraction);
    const { samples } = await hierarchy.silhouette(points, labels, { onProgress });
    await t.close(samples, [...firstHalf, ...firstHalf.toReversed()]);
    assert(fractions[0] < 1 && fractions.at(-1) === 1);

    const controller = new AbortController();
    const options = { signal: controller.signal, onProgress: () => controller.abort('enough') };
    const aborted = hierarchy.silhouette(t.array([[0], [1], [5]]), [0, 0, 1], options);
    await assertEqual(await aborted.catch((reason) => reason), 'enough');
  });

  test('silhouette takes a function, and outlives a tf.tidy', async (t) => {
    const toArray = t.onHost ? (values) => values : tf.tensor;
    const metric = (u, v) => Math.abs(u[0] - v[0]);
    let pending;
    tf.tidy(() => {
      const [points, labels] = [
        [[0], [2], [9], [11]],
        [1, 1, 2, 2],
      ].map((list) => toArray(list));
      pending = hierarchy.silhouette(points, labels, { metric });
    });
    await t.close(await pending, { score: 0.775, samples: [0.8, 0.75, 0.75, 0.8] });
  });
};
