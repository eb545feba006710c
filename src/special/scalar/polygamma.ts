import stdlibDigamma from '@stdlib/math-base-special-digamma';
import { gammaln } from './log-gamma.js';

/** `B(2k) / (2k)!`. */
const EULER_MACLAURIN = [
  0.08333333333333333, -0.001388888888888889, 3.306878306878307e-5, -8.267195767195768e-7,
  2.08767569878681e-8, -5.284190138687493e-10, 1.3382536530684679e-11, -3.3896802963225827e-13,
];

export function psi(x: number): number {
  return x === 0 ? -1 / x : stdlibDigamma(x);
}

/** `x^s ζ(s, x)`, that is `Σ (x / (x + k))^s`, for `s > 1` and `x > 0`. */
function scaledZeta(s: number, x: number): number {
  let sum = 0;
  let k = 0;
  let term = 1;
  while (x + k < 12 + s) {
    sum += term;
    term = Math.exp(-s * Math.log1p(++k / x));
    if (term < 1e-18) {
      return sum;
    }
  }
  const start = x + k;
  let rest = start / (s - 1) + 0.5;
  let derivative = s / start;
  for (let j = 0; j < EULER_MACLAURIN.length; j++) {
    rest += EULER_MACLAURIN[j] * derivative;
    derivative *= ((s + 2 * j + 1) / start) * ((s + 2 * j + 2) / start);
  }
  return sum + term * rest;
}

/** Hurwitz's `ζ(s, x) = Σ (x + k)^-s`, for `s > 1` and `x > 0`. */
export function zeta(s: number, x = 1): number {
  return scaledZeta(s, x) * x ** -s;
}

/** `n! ζ(n + 1, x)` for `x > 0`, in logarithms since either factor alone may be out of range. */
function polygammaSize(n: number, x: number): number {
  if (x === Infinity) {
    return 0;
  }
  return Math.exp(gammaln(n + 1) - (n + 1) * Math.log(x) + Math.log(scaledZeta(n + 1, x)));
}

export function polygamma(n: number, x: number): number {
  if (!Number.isInteger(n) || n < 0) {
    return NaN;
  }
  if (n === 0) {
    return psi(x);
  }
  const sign = n % 2 === 1 ? 1 : -1;
  if (x > 0) {
    return sign * polygammaSize(n, x);
  }
  const fraction = x - Math.floor(x);
  if (fraction === 0) {
    return sign * Infinity;
  }
  // The terms with x + k > 0, and then the finitely many others as the difference of two sums.
  const bothWays = sign * polygammaSize(n, fraction) + polygammaSize(n, Math.ceil(x) - x);
  return bothWays - polygammaSize(n, 1 - x);
}
