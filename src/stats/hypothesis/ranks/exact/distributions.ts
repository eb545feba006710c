// The null distributions of rank statistics, each shifted to start at 0.
import { cached } from '#kernels/cached.js';
import type { Steps } from '#core/progress.js';
import type { NullDistribution } from './tests.js';

/** An addition of bigints takes about as long as this many of floats. */
const BIGINT_COST = 50;
/** How many additions of bigints to make between two chances for the event loop. */
const BIGINT_STRIDE = 2 ** 15;
/** The tables of `rankDistances` take about 100 MB for this many ranks, and double with each further one. */
const MAX_TREATMENTS = 15;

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

/** The number of inversions of a random order of `n` things: Kendall's discordant pairs. */
export function inversionCount(n: number): NullDistribution {
  return {
    greatest: (n * (n - 1)) / 2,
    symmetric: true,
    cost: (length) => 2 * n * length,
    *masses(length) {
      const masses = certainZero(length);
      // Thing `i` adds from 0 to `i - 1` inversions, all equally likely.
      for (let i = 2; i <= n; i++) {
        const reach = Math.min((i * (i - 1)) / 2, length - 1);
        for (let k = 1; k <= reach; k++) {
          masses[k] += masses[k - 1];
        }
        if (masses[reach] === 0) {
          break;
        }
        for (let k = reach; k >= 0; k--) {
          masses[k] = (masses[k] - (k >= i ? masses[k - i] : 0)) / i;
        }
        yield i / n;
      }
      return masses;
    },
  };
}

/** The sum of `m` of the scores `1, 1, 2, 2, …` of `m + n` places: Ansari and Bradley's statistic. */
export function foldedRankSum(m: number, n: number): NullDistribution {
  const score = (place: number): number => Math.ceil(place / 2);
  const greatest = m * score(m + n);
  return {
    greatest,
    symmetric: false,
    cost: (length) => (m + n) * m * length,
    *masses(length) {
      // For each number of places chosen so far, the ways to reach each sum.
      const ways = Array.from({ length: m + 1 }, () => new Float64Array(length));
      ways[0][0] = 1;
      for (let place = 1; place <= m + n; place++) {
        const own = score(place);
        for (let chosen = Math.min(place, m); chosen >= Math.max(1, place - n); chosen--) {
          const [without, including] = [ways[chosen - 1], ways[chosen]];
          for (let sum = own; sum <= chosen * own; sum++) {
            including[sum] += without[sum - own];
          }
        }
        yield place / (m + n);
      }
      const total = ways[m].reduce((sum, count) => sum + count);
      return ways[m].map((count) => count / total);
    },
  };
}

/** The masses of `Σ (i - rᵢ)² / 2` over the orders `r` of `n` ranks, by the sets of ranks used first. */
function* rankDistances(n: number): Steps<Float64Array> {
  const length = (n ** 3 - n) / 3 + 1;
  let bySet = new Map([[0, certainZero(length)]]);
  for (let place = 0; place < n; place++) {
    const extended = new Map<number, Float64Array>();
    for (const [used, masses] of bySet) {
      for (let rank = 0; rank < n; rank++) {
        if ((used & (1 << rank)) === 0) {
          const target = cached(extended, used | (1 << rank), () => new Float64Array(length));
          const square = (place - rank) ** 2;
          for (let sum = square; sum < length; sum++) {
            target[sum] += masses[sum - square] / (n - place);
          }
        }
      }
      yield 0;
    }
    bySet = extended;
  }
  const [sums] = bySet.values();
  return sums.filter((_, sum) => sum % 2 === 0);
}

/** Page's L, less its least value. By symmetry, each subject adds a distance between two orders. */
export function pageL(subjects: number, treatments: number): NullDistribution {
  const span = (treatments ** 3 - treatments) / 6;
  return {
    greatest: subjects * span,
    symmetric: true,
    cost: (length) => (treatments > MAX_TREATMENTS ? Infinity : subjects * span * length),
    *masses(length) {
      const single = yield* rankDistances(treatments);
      const masses = certainZero(length);
      for (let subject = 1; subject <= subjects; subject++) {
        for (let k = Math.min(subject * span, length - 1); k >= 0; k--) {
          let mass = 0;
          for (let own = Math.min(k, span); own >= 0; own--) {
            mass += single[own] * masses[k - own];
          }
          masses[k] = mass;
        }
        yield subject / subjects;
      }
      return masses;
    },
  };
}
