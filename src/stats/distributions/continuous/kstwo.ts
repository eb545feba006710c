import { integrateAdaptively } from '../../../integrate/adaptive.js';
import { gammaln, xlogy } from '../../../special/scalar/index.js';
import { continuous } from '../frozen/family.js';
import { logDensityOfTail } from '../generic/derivative.js';
import { fromRawMoments } from '../moments.js';
import { kstwoCdf, kstwoSf } from './kstwo-tails.js';

/** The density is a polynomial between the multiples of `1 / 2n`, and may jump at them. */
function kstwoLogpdf(x: number, n: number): number {
  if (n * x <= 1) {
    const logCdfScale = gammaln(n + 1) - n * Math.log(n);
    return logCdfScale + Math.log(2 * n * n) + xlogy(n - 1, Math.max(2 * n * x - 1, 0));
  }
  if (n * (1 - x) <= 1) {
    return Math.log(2 * n) + (n - 1) * Math.log1p(-x);
  }
  const tail = n * x * x < 0.7 ? kstwoCdf : kstwoSf;
  const piece = Math.floor(2 * n * x);
  return logDensityOfTail((d) => Math.log(tail(d, n)), x, piece / (2 * n), (piece + 1) / (2 * n));
}

/** The joints of those polynomials, while `n` is small enough for them to be sharp. */
function corners(n: number): number[] {
  return Array.from({ length: n < 20 ? 2 * n : 0 }, (_, i) => i / (2 * n));
}

/** By parts, since the survival function is cheaper and smoother than the density. */
function kstwoMoment(order: number, n: number): number {
  const low = 0.5 / n;
  const { value } = integrateAdaptively(
    (x) => order * x ** (order - 1) * kstwoSf(x, n),
    low,
    Math.min((5 + Math.sqrt(order)) / Math.sqrt(n), 1),
    { epsabs: 0, epsrel: 1e-10, limit: 20, points: corners(n) },
  );
  return low ** order + value;
}

/**
 * The distribution of the two-sided Kolmogorov-Smirnov statistic of `n` observations: `kstwo(n)`.
 * For tensors, all its functions finish on the host.
 *
 * @example
 * ```ts
 * stats.kstwo(20).isf(0.05); // 0.294075
 * ```
 */
export const kstwo = /* @__PURE__ */ continuous<['n']>({
  name: 'kstwo',
  shapes: { n: { atLeast: 1, integer: true } },
  support: (n) => [0.5 / n, 1],
  logpdf: kstwoLogpdf,
  cdf: kstwoCdf,
  sf: kstwoSf,
  points: corners,
  moments: (n) => fromRawMoments((order) => kstwoMoment(order, n)),
  moment: kstwoMoment,
});
