// Slices that float32 cannot answer get the result of float64, beside others that it can.
import * as tf from '@tensorflow/tfjs';
import { stats } from 'tensorstats';
import { assert } from '../support/check.js';
import { normals, toRows } from '../support/data.js';

const LENGTH = 60;

const rowsOf = (seed, options) => toRows(normals(3 * LENGTH, seed, options), LENGTH);
const inRow1 = (rows, change) =>
  rows.map((row, i) => (i === 1 ? row.map((x, col) => Math.fround(change(x, col))) : row));
const decimals = (seed) => inRow1(rowsOf(seed), (x) => Math.round(10 * x) / 10);
const transposed = (rows) => rows[0].map((_, col) => rows.map((row) => row[col]));

const FAR = inRow1(rowsOf(5), (x) => x + 1e5);

const CASES = {
  wilcoxon: [decimals(1), decimals(2)],
  fligner: [decimals(3), decimals(4)],
  linregress: [FAR, inRow1(rowsOf(6), (y, col) => y / 1e4 + 0.7 * FAR[1][col])],
  eppsSingleton2samp: [inRow1(rowsOf(7), (x, col) => (col < 3 ? 1e6 * x : x)), rowsOf(8)],
};

function run(name, samples, options) {
  return name === 'fligner' ? stats.fligner(samples, options) : stats[name](...samples, options);
}

export default (test) => {
  for (const [name, samples] of Object.entries(CASES)) {
    test(
      `${name} of tensors gives what float64 does, where rounding would decide`,
      async (t) => {
        const tensors = samples.map((sample) => tf.tensor(sample));
        const pending = run(name, tensors, { axis: 1 });
        tf.dispose(tensors);
        await t.close(await pending, await run(name, samples, { axis: 1 }));
      },
      { on: 'tensors' },
    );

    test(
      `${name} does so along axis 0, with a mask and a shared sample`,
      async (t) => {
        const arrays = [transposed(samples[0]), transposed([samples[1][1]])];
        const mask = arrays[1].map((_, row) => [row % 7 === 6]);
        const tensors = arrays.map((array) => t.array(array));
        await t.close(
          await run(name, tensors, { mask: t.array(mask) }),
          await run(name, arrays, { mask }),
        );
      },
      { on: 'cpu' },
    );
  }

  test(
    'wilcoxon reads back no slice of whole numbers, however tied',
    async (t) => {
      const [x, y] = [1, 2].map((seed) => t.array(normals(600, seed).map(Math.round)));
      const { kernelNames } = await tf.profile(() => stats.wilcoxon(x, y).then(() => 0));
      assert(kernelNames.includes('TensorStatsSort'));
      assert(!kernelNames.includes('TensorStatsGather'));
    },
    { on: 'cpu' },
  );
};
