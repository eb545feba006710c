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
