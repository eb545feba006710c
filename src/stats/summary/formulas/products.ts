import type { Expr } from '../../../../kernels/formula/expr.js';
import { toMetric, type PairFormula } from '../../../../kernels/pairwise/job.js';
import { pairwiseKernel } from '../../../../kernels/pairwise/kernel.js';
import type { Batch } from '../../../core/batch.js';
import { evaluate } from '../../../core/evaluate.js';
import type { Input } from '../../../core/input.js';
import { applyKernel } from '../../../core/kernel.js';
import type { Sample } from '../../../core/sample.js';
import { Centred } from '../centred.js';

const DOT: PairFormula = { terms: (u, v) => [u.mul(v)], finish: (total) => total };

/**
 * The `[slices, slices]` matrix of the dot products of the rows of an expression. On the tensor
 * path, call it inside `tidyFor` or `tf.tidy`.
 */
export function dotProducts(batch: Batch, rows: Expr): Input {
  const { call, path, rows: count } = batch;
  const [matrix] = evaluate(call, path, count, [{ expr: rows, shape: [count, rows.cols] }]);
  const job = {
    metric: toMetric(DOT, false),
    batch: 1,
    aRows: count,
    bRows: count,
    dims: rows.cols,
    rowStart: 0,
    rowEnd: count,
    condensed: false,
  };
  return applyKernel(call, pairwiseKernel, job, [matrix, matrix], [count, count]);
}

/**
 * `Σ (xᵢ - meanᵢ) (xⱼ - meanⱼ)` for each pair of slices, as `dotProducts` returns it. An entry that
 * does not count adds nothing.
 */
export function crossProducts(batch: Batch, sample: Sample = batch.samples[0]): Input {
  const centred = new Centred(sample);
  return dotProducts(batch, sample.fill(0, centred.deviations.mul(centred.scale)));
}
