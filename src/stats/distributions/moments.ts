// Helpers for the closed forms of moments.
import { comb, LOG_SQRT_2PI, psi, stirlingError } from '../../special/scalar/index.js';
import type { DistributionMoments } from './generic/definition.js';

/** The product of `factor(i)` for `i` from 0 below `count`. */
export function product(count: number, factor: (i: number) => number): number {
  let result = 1;
  for (let i = 0; i < count; i++) {
    result *= factor(i);
  }
  return result;
}

/** From the first four raw moments, which cancel unless the spread is comparable to the mean. */
export function fromRawMoments(raw: (order: number) => number): DistributionMoments {
  const [mean, second, third, fourth] = [1, 2, 3, 4].map((order) => raw(order));
  const variance = second - mean ** 2;
  const centralThird = third - mean * (3 * variance + mean ** 2);
  const centralFourth = fourth - mean * (4 * centralThird + mean * (6 * variance + mean ** 2));
  return {
    mean,
    variance,
    skewness: centralThird / variance ** 1.5,
    kurtosis: centralFourth / variance ** 2 - 3,
  };
}

/** Whether moments that came from raw ones have lost too many digits. */
export function haveCancelled({ mean, variance }: DistributionMoments): boolean {
  return mean ** 2 > 20 * variance;
}

/** The moments of the product of two independent variables, from terms that do not cancel. */
export function momentsOfProduct(
  x: DistributionMoments,
  y: DistributionMoments,
): DistributionMoments {
  const [ofX, ofY] = [x, y].map(({ variance, skewness, kurtosis }) => [
    1,
    0,
    variance,
    skewness * variance ** 1.5,
    (kurtosis + 3) * variance ** 2,
  ]);
  // The product less its mean is `x.mean · dy + y.mean · dx + dx · dy`, raised here to a power.
  function central(order: number): number {
    let sum = 0;
    for (let i = 0; i <= order; i++) {
      for (let j = 0; i + j <= order; j++) {
        const ways = comb(order, i) * comb(order - i, j);
        sum += ways * x.mean ** i * y.mean ** j * ofX[order - i] * ofY[order - j];
      }
    }
    return sum;
  }
  const variance = central(2);
  return {
    mean: x.mean * y.mean,
    variance,
    skewness: central(3) / variance ** 1.5,
    kurtosis: central(4) / variance ** 2 - 3,
  };
}

/**
 * The moments of a distribution with one heavy tail, in which those from order `limit` on diverge:
 * the mean and the variance are then infinite, and the ratios undefined.
 */
export function belowOrder(limit: number, moments: DistributionMoments): DistributionMoments {
  return {
    mean: limit > 1 ? moments.mean : Infinity,
    variance: limit > 2 ? moments.variance : Infinity,
    skewness: limit > 3 ? moments.skewness : NaN,
    kurtosis: limit > 4 ? moments.kurtosis : NaN,
  };
}

/** `log a - ψ(a)`, whose terms cancel for large `a`. */
export function logMinusPsi(a: number): number {
  const square = 1 / (a * a);
  return a < 50
    ? Math.log(a) - psi(a)
    : 0.5 / a + square * (1 / 12 - square * (1 / 120 - square * (1 / 252 - square / 240)));
}

export function gammaEntropy(a: number): number {
  return stirlingError(a) + LOG_SQRT_2PI + Math.log(a) / 2 + (a - 1) * logMinusPsi(a);
}

/** Two gamma variates determine, and are determined by, their sum and an independent beta variate. */
export function betaEntropy(a: number, b: number): number {
  return gammaEntropy(a) + gammaEntropy(b) - gammaEntropy(a + b) - psi(a + b);
}
