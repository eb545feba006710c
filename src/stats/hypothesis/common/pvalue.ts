import { ndtr, stdtr } from '../../../special/scalar/index.js';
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
