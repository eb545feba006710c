import { lift, where, type Expr } from '#kernels/formula/expr.js';
import type { Call } from '#core/call.js';
import { LONG_FROM } from '#core/elementwise.js';
import { evaluateNow } from '#core/evaluate.js';
import { perRow } from '#core/per-row.js';
import { studentTails } from '../../../special/precise.js';
import { ndtr, stdtr } from '../../../special/scalar/index.js';
import { SERIES_FROM } from '../../../special/scalar/student.js';
import type { Alternative } from './options.js';

/** The p-value from the two tail probabilities; only the one that is needed is computed. */
export function pvalueFromTails(
  alternative: Alternative,
  lower: () => number,
  upper: () => number,
): number {
  if (alternative === 'two-sided') {
    return Math.min(1, 2 * Math.min(lower(), upper()));
  }
  return alternative === 'less' ? lower() : upper();
}

/** The point whose lower tail gives the p-value, under a null distribution symmetric about zero. */
function towardsLowerTail(statistic: number, alternative: Alternative): number {
  if (alternative === 'two-sided') {
    return -Math.abs(statistic);
  }
  return alternative === 'less' ? statistic : -statistic;
}

export function normalPvalue(z: number, alternative: Alternative): number {
  return (alternative === 'two-sided' ? 2 : 1) * ndtr(towardsLowerTail(z, alternative));
}

export function studentPvalue(t: number, df: number, alternative: Alternative): number {
  return (alternative === 'two-sided' ? 2 : 1) * stdtr(df, towardsLowerTail(t, alternative));
}

/** `studentPvalue` for each slice. A long batch goes through a kernel, but for its farthest tails. */
export function studentPvalues(
  call: Call,
  t: Float64Array,
  df: Float64Array,
  alternative: Alternative,
): Float64Array {
  const pvalues =
    t.length < LONG_FROM
      ? new Float64Array(t.length).fill(NaN)
      : evaluateNow(call, 'host', t.length, [studentFormula(t, df, alternative)])[0];
  for (let row = 0; row < t.length; row++) {
    if (Number.isNaN(pvalues[row])) {
      pvalues[row] = studentPvalue(t[row], df[row], alternative);
    }
  }
  return pvalues;
}

function studentFormula(
  statistics: Float64Array,
  df: Float64Array,
  alternative: Alternative,
): Expr {
  let mayBeSmall = false;
  for (let row = 0; row < df.length; row++) {
    mayBeSmall ||= df[row] < SERIES_FROM;
  }
  const t = perRow(statistics);
  const both = studentTails(perRow(df), t, mayBeSmall);
  if (alternative === 'two-sided') {
    return both;
  }
  const tail = both.mul(0.5);
  return where(alternative === 'less' ? t.gt(0) : t.lt(0), lift(1).sub(tail), tail);
}
