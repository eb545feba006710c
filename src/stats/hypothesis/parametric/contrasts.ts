// Differences of two means, with their standard errors and degrees of freedom.
import {
  meanDifference,
  pooledDeviation,
  pooledFreedom,
  standardError,
  type Moments,
} from './moments.js';

/** The standard errors and degrees of freedom of some estimates. */
export interface Uncertainty {
  readonly stderr: Float64Array;
  readonly df: Float64Array;
}

/** Differences of means, with their uncertainty. */
export interface Contrast extends Uncertainty {
  readonly difference: Float64Array;
}

function differences(a: Moments, b: Moments): Float64Array {
  const difference = new Float64Array(a.count.length);
  for (let row = 0; row < difference.length; row++) {
    difference[row] = meanDifference(a, b, row);
  }
  return difference;
}

/** The standard deviation of one observation, from samples that share it. */
export function poolVariances(samples: readonly Moments[]): Uncertainty {
  const rows = samples[0].count.length;
  const [stderr, df] = [new Float64Array(rows), new Float64Array(rows)];
  for (let row = 0; row < rows; row++) {
    stderr[row] = pooledDeviation(samples, row);
    df[row] = pooledFreedom(samples, row);
  }
  return { stderr, df };
}

/** Student's comparison of two means, given the variance that they share. */
export function pooledContrast(a: Moments, b: Moments, pooled: Uncertainty): Contrast {
  const stderr = new Float64Array(a.count.length);
  for (let row = 0; row < stderr.length; row++) {
    stderr[row] = pooled.stderr[row] * Math.sqrt(1 / a.count[row] + 1 / b.count[row]);
  }
  return { difference: differences(a, b), stderr, df: pooled.df };
}

/** Welch's (1947) comparison of two means, each with a variance of its own. */
export function welchContrast(a: Moments, b: Moments): Contrast {
  const rows = a.count.length;
  const [stderr, df] = [new Float64Array(rows), new Float64Array(rows)];
  for (let row = 0; row < rows; row++) {
    const errorA = standardError(a, row);
    const errorB = standardError(b, row);
    const unit = Math.max(errorA, errorB) || 1;
    const shareA = (errorA / unit) ** 2;
    const shareB = (errorB / unit) ** 2;
    stderr[row] = unit * Math.sqrt(shareA + shareB);
    const scatter = shareA ** 2 / (a.count[row] - 1) + shareB ** 2 / (b.count[row] - 1);
    // Without any variance the statistic is infinite or NaN, and 1 serves as well as any number.
    const fallback = a.count[row] > 0 && b.count[row] > 0 ? 1 : NaN;
    df[row] = (shareA + shareB) ** 2 / scatter || fallback;
  }
  return { difference: differences(a, b), stderr, df };
}
