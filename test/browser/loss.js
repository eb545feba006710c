// The page of test/targets/loss.test.js. Each case starts a new backend and loses its GPU.
import * as tf from '@tensorflow/tfjs';
import '@tensorflow/tfjs-backend-webgpu';
import { BackendError, distance, hierarchy, stats, vq } from 'tensorstats';
import { assertClose, assertThrows } from '../support/check.js';
import { normals } from '../support/data.js';
import { restart } from '../support/faults.js';

const SAYS_SO = '^\\w+: .*(WebGL context|WebGPU device) was lost';

const CALLS = [
  (x) => stats.gmean(x),
  (x) => stats.gmean(x, { nanPolicy: 'raise' }),
  (x) => distance.pdist(x),
  (x) => distance.pdist(x, { metric: 'mahalanobis' }),
  (x) => distance.pdist(x, { metric: () => 0 }),
  (x) => vq.vq(x, x),
  (x) => stats.wilcoxon(x),
  (x) => hierarchy.ward(x),
  (x) => vq.kmeans2(x, 2, { seed: 1 }),
];

const points = () => tf.tensor(normals(60, 1), [20, 3]);
const nextEvent = (target, type) =>
  new Promise((resolve) => target.addEventListener(type, resolve, { once: true }));

/** Loses the GPU at once. The promise settles when the browser has announced it. */
function lose() {
  const { gpgpu, device } = tf.backend();
  if (device) {
    device.destroy();
    return device.lost;
  }
  gpgpu.gl.getExtension('WEBGL_lose_context').loseContext();
  return nextEvent(gpgpu.gl.canvas, 'webglcontextlost');
}

/** Returns a tensor that is on the device. */
async function warmUp() {
  const x = points();
  await stats.wilcoxon(x);
  return x;
}

async function assertAllRefused(x) {
  for (const call of CALLS) {
    for (const input of [x, points()]) {
      await assertThrows(() => call(input), SAYS_SO, BackendError).catch((error) => {
        throw new Error(`${call}: ${error.message}`);
      });
    }
  }
}

const CASES = {
  async unannounced() {
    const x = await warmUp();
    lose();
    await assertAllRefused(x);
  },

  async announced() {
    const x = await warmUp();
    await lose();
    await assertAllRefused(x);
  },

  async unused() {
    await lose();
    await assertThrows(() => stats.wilcoxon(points()), SAYS_SO, BackendError);
    await assertAllRefused(points());
  },

  async reading() {
    const x = await warmUp();
    const backend = tf.backend();
    const read = backend.read.bind(backend);
    backend.read = (dataId) => {
      const pending = read(dataId);
      backend.read = read;
      lose();
      return pending;
    };
    await assertThrows(() => hierarchy.ward(x), SAYS_SO, BackendError);
  },

  async compiling() {
    const x = await warmUp();
    const { gl } = tf.backend().gpgpu;
    const linkProgram = gl.linkProgram.bind(gl);
    gl.linkProgram = (program) => {
      gl.linkProgram = linkProgram;
      lose();
      linkProgram(program);
    };
    await assertThrows(() => distance.pdist(x), SAYS_SO, BackendError);
  },

  async restored() {
    const x = await warmUp();
    const { gl } = tf.backend().gpgpu;
    const extension = gl.getExtension('WEBGL_lose_context');
    await lose();
    setTimeout(() => extension.restoreContext());
    await nextEvent(gl.canvas, 'webglcontextrestored');
    await assertAllRefused(x);
  },

  async replaced(target) {
    await warmUp();
    await lose();
    await restart(target);
    await assertClose(stats.gmean(tf.tensor([1, 4])), 2, { tolerance: 1e-6 });
  },
};

export async function runCase(target, name) {
  await restart(target);
  await CASES[name](target);
}
