// Every read from a device goes through here, so that a failed one is an error and never zeros.
import type { Tensor, TypedArray } from '@tensorflow/tfjs-core';
import { download, downloadSync } from '../../kernels/readback.js';
import type { Call } from './call.js';

export function readSync(call: Call, tensor: Tensor): TypedArray {
  return call.guard(() => downloadSync(tensor));
}

export function readAsync(call: Call, tensor: Tensor): Promise<TypedArray> {
  return download(tensor).catch((error: unknown) =>
    call.guard(() => {
      throw error;
    }),
  );
}

/** Reads a tensor that the library made, and disposes it whatever happens. */
export async function consume(call: Call, tensor: Tensor): Promise<TypedArray> {
  try {
    return await readAsync(call, tensor);
  } finally {
    tensor.dispose();
  }
}
