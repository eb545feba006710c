// When a read from a GPU fails in one of the ways checked here, tfjs gives zeros or waits for ever.
import { backend, getBackend, type Tensor, type TypedArray } from '@tensorflow/tfjs-core';
import { checkContext, unlessContextLost } from '../engines/webgl/loss.js';
import { readTexture } from '../engines/webgl/read.js';
import { webglOf } from '../engines/webgl/tfjs.js';
import { isSoftware, upload } from '../engines/webgpu/device.js';
import { checkDevice } from '../engines/webgpu/loss.js';
import { webgpuOf } from '../engines/webgpu/tfjs.js';
import { DeviceFailure, KernelError } from '../errors.js';
import type { Values } from '../storage.js';

/** From here on, an op or a read on the active backend throws if its GPU fails. */
export function watchBackend(): void {
  if (getBackend() === 'webgl') {
    webglOf(backend());
  } else if (getBackend() === 'webgpu') {
    webgpuOf(backend());
  }
}

/** Throws if the active backend has lost its GPU. */
export function checkBackend(): void {
  if (getBackend() === 'webgl') {
    checkContext(webglOf(backend()));
  } else if (getBackend() === 'webgpu') {
    checkDevice(webgpuOf(backend()));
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
  const webgpu = webgpuOf(backend());
  const values = webgpu.valuesOf(tensor);
  if (values && tensor.size > 0) {
    upload(webgpu, tensor);
  }
  return values;
}

/** tfjs reads WebGPU synchronously by way of a canvas, which can destroy a software device. */
function checkSyncRead(tensor: Tensor): void {
  if (getBackend() !== 'webgpu' || residentValues(tensor)) {
    return;
  }
  if (typeof OffscreenCanvas === 'undefined' || isSoftware(webgpuOf(backend()))) {
    throw new KernelError(
      'backend',
      'this call has to read values at once, which this WebGPU device cannot do; ' +
        'await the data() of each tensor argument first',
    );
  }
}

function startRead<T>(start: () => T): T {
  return getBackend() === 'webgl' ? readTexture(webglOf(backend()), start) : start();
}

export function downloadSync(tensor: Tensor): TypedArray {
  checkBackend();
  checkSyncRead(tensor);
  try {
    return startRead(() => tensor.dataSync());
  } finally {
    checkBackend();
  }
}

export async function download(tensor: Tensor): Promise<TypedArray> {
  checkBackend();
  try {
    const values = startRead(() => tensor.data());
    return await (getBackend() === 'webgl'
      ? unlessContextLost(webglOf(backend()), values)
      : values);
  } catch (cause) {
    if (cause instanceof DeviceFailure) {
      throw cause;
    }
    throw new KernelError(
      'backend',
      `could not read from the backend, which may have been lost (${String(cause)})`,
    );
  } finally {
    // A loss that is known by now explains a failure better, and makes any values worthless.
    checkBackend();
  }
}
