import type { Expr } from '#kernels/formula/expr.js';
import type { Batch } from '#core/batch.js';
import { evaluate } from '#core/evaluate.js';
import type { Input } from '#core/input.js';
import { timesTransposed } from '../../../linalg/products.js';

/**
 * The `[slices, slices]` matrix of the dot product of each row of `left` with each row of `right`.
 * On the tensor path, call it inside `tidyFor` or `tf.tidy`.
 */
export function dotProducts(batch: Batch, left: Expr, right: Expr = left): Input {
  const { call, path, rows: count } = batch;
  const factors = [...new Set([left, right])].map((expr) => ({ expr, shape: [count, expr.cols] }));
  const [a, b = a] = evaluate(call, path, count, factors);
  return timesTransposed(call, a, b);
}
