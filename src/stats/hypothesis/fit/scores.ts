import { cached } from '#kernels/cached.js';
import { lift, type Expr } from '#kernels/formula/expr.js';
import { perRow } from '#core/per-row.js';

/** A row of `length` for each slice: the scores for its count, which are computed once, and then NaN. */
export function scoresByCount(
  counts: Float64Array,
  length: number,
  scores: (count: number) => Float64Array,
): Expr {
  if (length === 0) {
    return lift(NaN).widen(0);
  }
  const known = new Map<number, Float64Array>();
  const rows = new Float64Array(counts.length * length).fill(NaN);
  counts.forEach((count, row) => {
    if (count > 0) {
      rows.set(
        cached(known, count, () => scores(count)),
        row * length,
      );
    }
  });
  return perRow(rows, length);
}
