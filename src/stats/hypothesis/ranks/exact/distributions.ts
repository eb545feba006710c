// The null distributions of rank statistics, each shifted to start at 0.
import type { NullDistribution } from './tests.js';

/** An addition of bigints takes about as long as this many of floats. */
const BIGINT_COST = 50;
/** How many additions of bigints to make between two chances for the event loop. */
const BIGINT_STRIDE = 2 ** 15;

function certainZero(length: number): Float64Array {
  return new Float64Array(length).fill(1, 0, 1);
}

/** The sum of the whole `scores` that fair coins pick: Wilcoxon's statistic, if they are ranks. */
export function signedRankSum(scores: readonly number[]): NullDistribution {
  return {
    greatest: scores.reduce((total, score) => total + score, 0),
    symmetric: true,
    cost: (length) => scores.length * length,
    *masses(length) {
      const masses = certainZero(length);
      let reach = 0;
      for (const [i, score] of scores.entries()) {
        reach = Math.min(reach + score, length - 1);
        for (let k = reach; k >= 0; k--) {
          masses[k] = (masses[k] + (k >= score ? masses[k - score] : 0)) / 2;
        }
        yield i / scores.length;
      }
      return masses;
    },
  };
}

/** Quotients of bigints that may lie beyond the range of floats. */
function toShares(counts: readonly bigint[], total: bigint): Float64Array {
  const excess = BigInt(Math.max(0, total.toString(2).length - 1023));
  const divisor = Number(total >> excess);
  return new Float64Array(counts.length).map((_, k) => Number(counts[k] >> excess) / divisor);
}

/**
 * Mann and Whitney's U. Its counts are the coefficients of `Π (1 - q^(n+i)) / (1 - q^i)` for `i` up
 * to `m`. In floats the subtractions lose all digits once both samples have a few hundred values.
 */
export function mannWhitneyU(first: number, second: number): NullDistribution {
  const [m, n] = [Math.min(first, second), Math.max(first, second)];
  return {
    greatest: m * n,
    symmetric: true,
    cost: (length) => 2 * BIGINT_COST * m * length,
    *masses(length) {
      const counts = new Array<bigint>(length).fill(0n).fill(1n, 0, 1);
      let total = 1n;
      for (let i = 1; i <= m; i++) {
        const reach = Math.min(i * n, length - 1);
        for (let k = reach; k >= n + i; k--) {
          counts[k] -= counts[k - n - i];
        }
        for (let k = i; k <= reach; k++) {
          counts[k] += counts[k - i];
          if (k % BIGINT_STRIDE === 0) {
            yield (i - 1) / m;
          }
        }
        total = (total * BigInt(n + i)) / BigInt(i);
        yield i / m;
      }
      return toShares(counts, total);
    },
  };
}
