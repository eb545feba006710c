// The page of test/targets/sync-reads.test.js: `dataSync` on WebGPU, which cannot wait for an error.
import * as tf from '@tensorflow/tfjs';
import '@tensorflow/tfjs-backend-webgpu';
import { BackendError, stats } from 'tensorstats';
import { assertClose, assertThrows } from '../support/check.js';
import { failing, miscompiling, restart } from '../support/faults.js';
import { asOnHardware } from '../support/gpu.js';

const assertMean = (x, mean) => assertClose(stats.mean(x).dataSync(), [mean], { tolerance: 1e-6 });
const refused = (run, pattern) => assertThrows(run, pattern, BackendError);

async function assertFailureShows(kind) {
  await assertMean(tf.tensor([1, 2]), 1.5);
  const x = tf.tensor([1, 2, 4, 8, 15]);
  const dropped = 'dropped work|could not';
  let result;
  await failing(kind, () => (result = stats.zscore(x)));
  await refused(() => tf.neg(result).dataSync(), dropped);
  await refused(() => result.dataSync(), dropped);
  await refused(() => result.data(), dropped);
  await assertMean(x, 6);
}

const CASES = {
  async working() {
    await assertMean(tf.tensor([1, 2, 6]), 3);
    const withNaN = tf.neg(tf.tensor([1, NaN]));
    await asOnHardware(() =>
      assertThrows(() => stats.mean(withNaN, { nanPolicy: 'raise' }), 'NaN'),
    );
  },

  allocation: () => assertFailureShows('allocation'),

  compilation: () => assertFailureShows('compilation'),

  wrong: () =>
    miscompiling(
      (code) => code.replace('< uniforms.iterations', '< 1000'),
      () => refused(() => stats.mean(tf.tensor([1, 2])).dataSync(), 'wrong answers for long loops'),
    ),
};

export async function runCase(name) {
  await restart('webgpu');
  await CASES[name]();
}
