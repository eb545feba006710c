import { clone, keep } from '@tensorflow/tfjs-core';
import { isTensor, type Input } from './input.js';

/**
 * Runs asynchronous work on an array. A tensor's data is held meanwhile, so that the caller, or a
 * `tf.tidy` around the call, may dispose it at once.
 */
export async function holding<Result>(
  input: Input,
  work: (held: Input) => Promise<Result>,
): Promise<Result> {
  if (!isTensor(input)) {
    return work(input);
  }
  const held = keep(clone(input));
  try {
    // Tensors made before this point would belong to that `tf.tidy` too.
    await Promise.resolve();
    return await work(held);
  } finally {
    held.dispose();
  }
}
