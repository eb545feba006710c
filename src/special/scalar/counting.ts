import { beta, betaln, gamma } from './gamma.js';
import { MIN_NORMAL } from './series.js';

/** `low (low + 1) ⋯ high`, split in halves so that the factors are of like size. */
export function productOfRange(low: bigint, high: bigint): bigint {
  if (low >= high) {
    return low === high ? low : 1n;
  }
  const middle = (low + high) / 2n;
  return productOfRange(low, middle) * productOfRange(middle + 1n, high);
}

/** The binomial coefficient, for `0 ≤ k ≤ n`. */
export function exactComb(n: bigint, k: bigint): bigint {
  return productOfRange(n - k + 1n, n) / productOfRange(1n, k);
}

export function extendedFactorial(n: number): number {
  return gamma(n + 1);
}

export function factorial(n: number): number {
  return n < 0 ? 0 : extendedFactorial(n);
}

/** With more factors than this, a binomial coefficient overflows. */
const MAX_FACTORS = 520;

/** The binomial coefficient; for integers, it is exact up to 2^53. */
export function comb(n: number, k: number): number {
  if (k < 0 || k > n) {
    return 0;
  }
  const factors = Math.min(k, n - k);
  if (!Number.isInteger(factors) || factors > MAX_FACTORS) {
    const share = beta(n - k + 1, k + 1);
    return share < MIN_NORMAL
      ? Math.exp(-Math.log1p(n) - betaln(n - k + 1, k + 1))
      : 1 / (n + 1) / share;
  }
  let product = 1;
  for (let i = 1; i <= factors; i++) {
    product *= (n - factors + i) / i;
  }
  if (!Number.isInteger(n) || product > 1e16) {
    return product;
  }
  // Up to here, the roundings above add up to less than a half.
  return product < 1e13 ? Math.round(product) : Number(exactComb(BigInt(n), BigInt(factors)));
}
