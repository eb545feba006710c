import { cached } from '#kernels/cached.js';
import { KernelError } from '#kernels/errors.js';
import { explainRefusal, type WebgpuBackend } from './tfjs.js';

const COPY_SOURCE = 4;

/** Returns a function that says why the device is gone, once it is. */
function watch(device: GPUDevice): () => string | undefined {
  let reason: string | undefined;
  void device.lost.then((info) => (reason = info.message || info.reason));
  // `lost` settles some time after `destroy()`, which however unmaps every buffer at once.
  const canary = device.createBuffer({ size: 4, usage: COPY_SOURCE, mappedAtCreation: true });
  return () => reason ?? (canary.mapState === 'unmapped' ? 'destroyed' : undefined);
}

const watchers = new WeakMap<GPUDevice, () => string | undefined>();

/** WebGPU takes work for a lost device without complaint, and tfjs does not watch for the loss. */
export function checkDevice({ device }: WebgpuBackend): void {
  let reason: string | undefined;
  try {
    reason = cached(watchers, device, () => watch(device))();
  } catch (error) {
    throw explainRefusal(error);
  }
  if (reason !== undefined) {
    throw new KernelError(
      'backend',
      `the WebGPU device was lost, and its tensors with it (${reason})`,
    );
  }
}
