// For tests whose second program depends on what the first one found.
import { keep } from '@tensorflow/tfjs-core';
import type { Expr } from '../../../../kernels/formula/expr.js';
import { Batch } from '../../../core/batch.js';
import { isTensor } from '../../../core/input.js';
import { store } from '../ranks/stages.js';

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
