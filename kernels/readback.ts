// tfjs gives zeros, and no error, when a read from a GPU fails in one of the ways checked here.
import type { MathBackendWebGL } from '@tensorflow/tfjs-backend-webgl';
import type { WebGPUBackend } from '@tensorflow/tfjs-backend-webgpu';
import { backend, getBackend, type Tensor } from '@tensorflow/tfjs-core';
import { KernelError } from './errors.js';
import type { Values } from './storage.js';
import { checkContext } from './webgl/device.js';

/**
 * On WebGPU, the copy of a tensor's values that main memory still holds: it has one until its first
 * use, and after `await tensor.data()`. The copy is made to outlast that first use.
 */
export function residentValues(tensor: Tensor): Values | undefined {
  if (getBackend() !== 'webgpu') {
    return undefined;
  }
  const webgpu = backend() as WebGPUBackend;
  const stored = webgpu.tensorMap.get(tensor.dataId);
  const values = stored.values as Values | null | undefined;
  if (values && tensor.size > 0) {
    webgpu.uploadToGPU(tensor.dataId);
    stored.values = values as Float32Array;
  }
  return values ?? undefined;
}

/** tfjs reads WebGPU synchronously by way of a canvas, which can destroy a software device. */
export function checkSyncRead(tensor: Tensor): void {
  if (getBackend() !== 'webgpu' || residentValues(tensor)) {
    return;
  }
  const { adapterInfo } = (backend() as WebGPUBackend).device as {
    adapterInfo?: { isFallbackAdapter?: boolean };
  };
  if (typeof OffscreenCanvas === 'undefined' || adapterInfo?.isFallbackAdapter) {
    throw new KernelError(
      'backend',
      'this call has to read values at once, which this WebGPU device cannot do; ' +
        'await the data() of each tensor argument first',
    );
  }
}

export function checkCompletedRead(): void {
  if (getBackend() === 'webgl') {
    checkContext(backend() as MathBackendWebGL);
  }
}
