import { setWasmPaths } from '@tensorflow/tfjs-backend-wasm';
import '@tensorflow/tfjs-backend-webgl';
import '@tensorflow/tfjs-backend-webgpu';
import * as tf from '@tensorflow/tfjs-core';
import { configure } from 'tensorstats';

/** Not a tfjs backend: the library computes on plain arrays by itself. */
const ARRAYS = 'float64';

setWasmPaths('/');
// The kernels bring their own threads, so those of tfjs would only sit idle.
tf.env().set('WASM_HAS_MULTITHREAD_SUPPORT', false);

async function starts(name) {
  return tf.findBackendFactory(name) !== null && (await tf.setBackend(name));
}

/** The names of the backends that start in this browser, and how many threads the CPU may use. */
export async function findBackends() {
  const available = [ARRAYS];
  for (const name of ['wasm', 'webgl', 'webgpu']) {
    if (await starts(name)) {
      available.push(name);
    }
  }
  return { available, threads: configure().threads };
}

/**
 * Makes a task run on the backend that its arguments name. The task gets a `device`, whose `put` turns
 * a `{ data, shape }` into that backend's kind of input, and whose `read` brings a result back and
 * disposes it.
 */
export function onBackend(task) {
  return async ({ backend, ...args }, progress) => {
    if (backend !== ARRAYS && !(await starts(backend))) {
      throw new Error(`The ${backend} backend did not start. Choose another.`);
    }
    const inputs = [];
    function put({ data, shape }) {
      if (backend === ARRAYS) {
        return { data, shape };
      }
      inputs.push(tf.tensor(new Float32Array(data), shape));
      return inputs.at(-1);
    }
    try {
      return await task(args, { put, read }, progress);
    } finally {
      tf.dispose(inputs);
    }
  };
}

async function read(result) {
  if (!(result instanceof tf.Tensor)) {
    return result.data ?? result;
  }
  try {
    return await result.data();
  } finally {
    result.dispose();
  }
}
