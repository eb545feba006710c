// Every read from a device goes through here, so that a failed one is an error and never zeros.
import { clone, keep, type Tensor, type TypedArray } from '@tensorflow/tfjs-core';
import { download, downloadSync } from '#kernels/ops/readback.js';
import type { Call } from './call.js';

export function readSync(call: Call, tensor: Tensor): TypedArray {
  return call.guard(() => downloadSync(tensor));
}

export async function readAsync(call: Call, tensor: Tensor): Promise<TypedArray> {
  // WebGPU needs the data to outlive the read, and a caller or its `tf.tidy` may dispose it meanwhile.
  const held = keep(clone(tensor));
  try {
    return await download(held);
  } catch (error) {
    return call.guard(() => {
      throw error;
    });
  } finally {
    held.dispose();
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

/** As `Promise.all`, but it rejects only once every read has ended and let go of its tensors. */
export async function allFinished<const Reads extends readonly unknown[]>(
  reads: Reads,
): Promise<{ -readonly [At in keyof Reads]: Awaited<Reads[At]> }> {
  await Promise.allSettled(reads);
  return Promise.all(reads);
}
