// For tests that take more than one program, with an array kept on the device between them.
import { keep, tidy, type Tensor } from '@tensorflow/tfjs-core';
import type { Expr } from '#kernels/formula/expr.js';
import { Batch } from '#core/batch.js';
import { evaluate, type Path, type Target } from '#core/evaluate.js';
import { isTensor, type Input } from '#core/input.js';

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

/**
 * Computes `rows` and reads `first`. Then `work` gets the rows, still on the device, as a batch of
 * their own that omits NaN. The input is used before this returns.
 */
export async function staged<Key extends string, Result>(
  batch: Batch,
  rows: Expr,
  first: Record<Key, Expr>,
  work: (stage: Batch, found: Record<Key, Float64Array>) => Promise<Result>,
): Promise<Result> {
  const array = store(batch, { expr: batch.propagate(rows), shape: [batch.rows, rows.cols] });
  const held = isTensor(array) ? keep(array) : undefined;
  try {
    const found = await batch.read(first);
    return await work(
      new Batch(batch.call, [{ arrays: { array } }], { axis: 1, nanPolicy: 'omit' }),
      found,
    );
  } finally {
    held?.dispose();
  }
}
