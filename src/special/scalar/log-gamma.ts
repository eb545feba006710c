import stdlibGammaln from '@stdlib/math-base-special-gammaln';
import { EULER_GAMMA, horner, LOG_SQRT_2PI } from './series.js';

/** `B(2k) / (2k (2k - 1))`, enough for full precision from `STIRLING_FROM` on. */
const STIRLING = [
  0.08333333333333333, -0.002777777777777778, 0.0007936507936507937, -0.0005952380952380953,
  0.0008417508417508417, -0.0019175269175269176, 0.00641025641025641,
];
export const STIRLING_FROM = 10;

export const gammaln: (x: number) => number = stdlibGammaln;

/** `log Γ(1 + x)`, accurate near zero. */
export function gammaln1p(x: number): number {
  const rounded = 1 + x;
  if (rounded === 1) {
    return -EULER_GAMMA * x;
  }
  // The function is nearly linear here, so the quotient undoes the rounding of 1 + x.
  return Math.abs(x) < 0.5 ? gammaln(rounded) * (x / (rounded - 1)) : gammaln(rounded);
}

/** `log Γ(x)` less Stirling's formula `(x - ½) log x - x + log √2π`. */
export function stirlingError(x: number): number {
  return x >= STIRLING_FROM
    ? horner(1 / (x * x), STIRLING) / x
    : gammaln(x) - (x - 0.5) * Math.log(x) + x - LOG_SQRT_2PI;
}

/** `log Γ(x + step) - log Γ(x)` for positive arguments, accurate however small the step. */
export function logPochhammer(x: number, step: number): number {
  let sum = 0;
  for (; x < STIRLING_FROM; x++) {
    sum -= Math.log1p(step / x);
  }
  const growth = Math.log1p(step / x);
  for (let k = 0, power = 1 / x; k < STIRLING.length; k++, power /= x * x) {
    sum += STIRLING[k] * power * Math.expm1(-(2 * k + 1) * growth);
  }
  return sum + (x - 0.5) * growth + step * (Math.log(x + step) - 1);
}
