// For tests that take more than one program, with an array kept on the device between them.
import { tidy, type Tensor } from '@tensorflow/tfjs-core';
import type { Batch } from '../../../core/batch.js';
import { evaluate, type Path, type Target } from '../../../core/evaluate.js';
import type { Input } from '../../../core/input.js';

/** Computes an array. The caller owns it. */
export function store({ call, path, rows }: Batch, target: Target): Input {
  return evaluate(call, path, rows, [target])[0];
}

/** Calls `use` on the array that `make` returns, and disposes it as soon as `use` has returned. */
export function withTemporary<Result>(
  path: Path,
  make: () => Input,
  use: (array: Input) => Result,
): Result {
  if (path === 'host') {
    return use(make());
  }
  const tensor = tidy(make as () => Tensor);
  try {
    return use(tensor);
  } finally {
    tensor.dispose();
  }
}

/** As `Promise.all`, but it rejects only once every read has ended and let go of its tensors. */
export async function allFinished<A, B>(reads: [Promise<A>, Promise<B>]): Promise<[A, B]> {
  await Promise.allSettled(reads);
  return Promise.all(reads);
}
