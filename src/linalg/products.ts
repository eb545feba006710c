import { toMetric, type PairFormula } from '#kernels/contracts/pairwise.js';
import { pairwiseKernel } from '#kernels/ops/pairwise.js';
import type { Call } from '#core/call.js';
import type { Input } from '#core/input.js';
import { applyKernel } from '#core/kernel.js';
import { sizeOf } from '#core/shape.js';
import { columnCount, leadingShape, rowCount } from './stack.js';

const DOT: PairFormula = { terms: (u, v) => [u.mul(v)], finish: (total) => total };

/** `a bᵀ` for each matrix of `a`. `b` is one matrix, or has the leading axes of `a`. */
export function timesTransposed(call: Call, a: Input, b: Input): Input {
  const batch = sizeOf(leadingShape(b));
  const aRows = b.shape.length === 2 ? sizeOf(a.shape.slice(0, -1)) : rowCount(a);
  const job = {
    metric: toMetric(DOT, false),
    batch,
    aRows,
    bRows: rowCount(b),
    dims: columnCount(a),
    rowStart: 0,
    rowEnd: aRows,
    condensed: false,
    symmetric: a === b,
  };
  return applyKernel(call, pairwiseKernel, job, [a, b], [...a.shape.slice(0, -1), job.bRows]);
}
