import * as tf from '@tensorflow/tfjs';
import '@tensorflow/tfjs-backend-webgpu';
import { describeGpu } from '../../test/support/gpu.js';

/** The device's name and whether it is software, or nothing if the backend does not start. */
export async function startBackend(backend) {
  tf.env().set('PROD', true);
  tf.env().set('SOFTWARE_WEBGL_ENABLED', true);
  if (!tf.findBackendFactory(backend) || !(await tf.setBackend(backend))) {
    return undefined;
  }
  return describeGpu();
}

/** Awaits `work` on tensors that, like the results of earlier ops, are on the device already. */
export async function withTensors(arrays, work) {
  const tensors = arrays.map(({ data, shape }) => tf.tensor(new Float32Array(data), shape));
  try {
    tensors.forEach(({ dataId }) => tf.backend().uploadToGPU(dataId));
    return await work(tensors);
  } finally {
    tf.dispose(tensors);
  }
}
