import type { Tensor, TypedArray } from '@tensorflow/tfjs-core';
import type { Call } from './call.js';
import { BackendError } from './errors.js';

// Every read from a device goes through here, so that a failed one names the function.

function failed(call: Call, cause: unknown): Error {
  return call.error(`could not read from the backend (${String(cause)})`, BackendError);
}

export function readSync(call: Call, tensor: Tensor): TypedArray {
  try {
    return tensor.dataSync();
  } catch (error) {
    throw failed(call, error);
  }
}

export async function readAsync(call: Call, tensor: Tensor): Promise<TypedArray> {
  try {
    return await tensor.data();
  } catch (error) {
    throw failed(call, error);
  }
}

/** Reads a tensor that the library made, and disposes it whatever happens. */
export async function consume(call: Call, tensor: Tensor): Promise<TypedArray> {
  try {
    return await readAsync(call, tensor);
  } finally {
    tensor.dispose();
  }
}
