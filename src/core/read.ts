// Every read from a device goes through here, so that a failed one is an error and never zeros.
import type { Tensor, TypedArray } from '@tensorflow/tfjs-core';
import { checkCompletedRead, checkSyncRead } from '../../kernels/readback.js';
import type { Call } from './call.js';
import { BackendError } from './errors.js';

export function readSync(call: Call, tensor: Tensor): TypedArray {
  return call.guard(() => {
    checkSyncRead(tensor);
    const values = tensor.dataSync();
    checkCompletedRead();
    return values;
  });
}

export async function readAsync(call: Call, tensor: Tensor): Promise<TypedArray> {
  const values = await tensor.data().catch((cause: unknown) => {
    throw call.error(
      `could not read from the backend, which may have been lost (${String(cause)})`,
      BackendError,
    );
  });
  call.guard(checkCompletedRead);
  return values;
}

/** Reads a tensor that the library made, and disposes it whatever happens. */
export async function consume(call: Call, tensor: Tensor): Promise<TypedArray> {
  try {
    return await readAsync(call, tensor);
  } finally {
    tensor.dispose();
  }
}
