// Small pieces that keep the larger functions free of cancellation.

export const LOG_SQRT_2PI = 0.9189385332046728;
export const SQRT_PI = 1.772453850905516;
export const EULER_GAMMA = 0.5772156649015329;
export const MIN_NORMAL = 2.2250738585072014e-308;

/** `c[0] + c[1] x + c[2] x² + …` by Horner's rule. */
export function horner(x: number, coefficients: readonly number[]): number {
  let sum = 0;
  for (let k = coefficients.length - 1; k >= 0; k--) {
    sum = sum * x + coefficients[k];
  }
  return sum;
}

/** `log(1 + x) - x`, accurate near zero. */
export function log1pmx(x: number): number {
  if (!(Math.abs(x) < 0.25)) {
    return Math.log1p(x) - x;
  }
  // log(1 + x) is 2 atanh(s), whose first term differs from x by exactly -x s.
  const s = x / (2 + x);
  const square = s * s;
  let sum = 0;
  for (let k = 19; k >= 3; k -= 2) {
    sum = (sum + 1 / k) * square;
  }
  return s * (2 * sum - x);
}

/** `log(x / y)`, also where the quotient would overflow or underflow. */
export function logRatio(x: number, y: number): number {
  const ratio = x / y;
  return ratio >= MIN_NORMAL && ratio < Infinity ? Math.log(ratio) : Math.log(x) - Math.log(y);
}

/**
 * `k log(k / mean) + mean - k`, the exponent of a saddle-point density (Loader, 2000). Pass `excess`
 * where `mean - k` is known better than by subtraction.
 */
export function deviance(k: number, mean: number, excess = mean - k): number {
  return Math.abs(excess) < 0.5 * k ? -k * log1pmx(excess / k) : k * logRatio(k, mean) + excess;
}
