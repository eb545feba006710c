// When a read from a GPU fails in one of the ways checked here, tfjs gives zeros or waits for ever.
import type { MathBackendWebGL } from '@tensorflow/tfjs-backend-webgl';
import type { WebGPUBackend } from '@tensorflow/tfjs-backend-webgpu';
import { backend, getBackend, type Tensor, type TypedArray } from '@tensorflow/tfjs-core';
import { checkContext, unlessContextLost } from '../engines/webgl/loss.js';
import { readTexture } from '../engines/webgl/read.js';
import { isSoftware, upload } from '../engines/webgpu/device.js';
import { checkDevice } from '../engines/webgpu/loss.js';
import { KernelError } from '../errors.js';
import type { Values } from '../storage.js';

/** Throws if the active backend has lost its GPU. */
export function checkBackend(): void {
  if (getBackend() === 'webgl') {
    checkContext(backend() as MathBackendWebGL);
  } else if (getBackend() === 'webgpu') {
    checkDevice(backend() as WebGPUBackend);
  }
}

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
    upload(webgpu, tensor);
    stored.values = values as Float32Array;
  }
  return values ?? undefined;
}

/** tfjs reads WebGPU synchronously by way of a canvas, which can destroy a software device. */
function checkSyncRead(tensor: Tensor): void {
  if (getBackend() !== 'webgpu' || residentValues(tensor)) {
    return;
  }
  if (typeof OffscreenCanvas === 'undefined' || isSoftware(backend() as WebGPUBackend)) {
    throw new KernelError(
      'backend',
      'this call has to read values at once, which this WebGPU device cannot do; ' +
        'await the data() of each tensor argument first',
    );
  }
}

function readWith<T>(tensor: Tensor, read: (source: Tensor) => T): T {
  return getBackend() === 'webgl'
    ? readTexture(backend() as MathBackendWebGL, tensor, read)
    : read(tensor);
}

export function downloadSync(tensor: Tensor): TypedArray {
  checkBackend();
  checkSyncRead(tensor);
  try {
    return readWith(tensor, (source) => source.dataSync());
  } finally {
    checkBackend();
  }
}

export async function download(tensor: Tensor): Promise<TypedArray> {
  checkBackend();
  try {
    const values = readWith(tensor, (source) => source.data());
    return await (getBackend() === 'webgl'
      ? unlessContextLost(backend() as MathBackendWebGL, values)
      : values);
  } catch (cause) {
    throw new KernelError(
      'backend',
      `could not read from the backend, which may have been lost (${String(cause)})`,
    );
  } finally {
    // A loss that is known by now explains a failure better, and makes any values worthless.
    checkBackend();
  }
}
