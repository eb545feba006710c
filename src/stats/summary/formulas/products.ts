import type { Expr } from '../../../../kernels/formula/expr.js';
import { toMetric, type PairFormula } from '../../../../kernels/pairwise/job.js';
import { pairwiseKernel } from '../../../../kernels/pairwise/kernel.js';
import type { Batch } from '../../../core/batch.js';
import { evaluate } from '../../../core/evaluate.js';
import type { Input } from '../../../core/input.js';
import { applyKernel } from '../../../core/kernel.js';

const DOT: PairFormula = { terms: (u, v) => [u.mul(v)], finish: (total) => total };

/**
 * The `[slices, slices]` matrix of the dot product of each row of `left` with each row of `right`.
 * On the tensor path, call it inside `tidyFor` or `tf.tidy`.
 */
export function dotProducts(batch: Batch, left: Expr, right: Expr = left): Input {
  const { call, path, rows: count } = batch;
  const factors = [...new Set([left, right])].map((expr) => ({ expr, shape: [count, expr.cols] }));
  const [a, b = a] = evaluate(call, path, count, factors);
  const job = {
    metric: toMetric(DOT, false),
    batch: 1,
    aRows: count,
    bRows: count,
    dims: left.cols,
    rowStart: 0,
    rowEnd: count,
    condensed: false,
  };
  return applyKernel(call, pairwiseKernel, job, [a, b], [count, count]);
}
