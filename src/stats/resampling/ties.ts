// Where an observed statistic lies among the resampled ones, when rounding blurs which are equal.
import type { Alternative } from '../hypothesis/common/options.js';
import { pvalueFromTails } from '../hypothesis/common/pvalue.js';

/** How many values stand for a distribution when its rounding is gauged. */
const PROBES = 64;

/** The greatest power of two of which all the values are multiples; Infinity if all are zero. */
function grainOf(values: Float64Array): number {
  let grain = Infinity;
  for (let i = 0; i < values.length; i++) {
    const size = Math.abs(values[i]);
    if (size > 0 && size < grain) {
      grain = 2 ** Math.floor(Math.log2(size));
    }
    // A quotient that overflows ends the search, as a whole one does.
    while (Math.floor(size / grain) < size / grain) {
      grain /= 2;
    }
  }
  return grain;
}

/** Finite values from evenly spaced places, in ascending order. */
function probe(distribution: Float64Array): Float64Array {
  const probes = new Float64Array(Math.min(PROBES, distribution.length));
  const stride = distribution.length / probes.length;
  let found = 0;
  for (let i = 0; i < probes.length; i++) {
    const value = distribution[Math.floor(i * stride)];
    if (Number.isFinite(value)) {
      probes[found++] = value;
    }
  }
  return probes.subarray(0, found).sort();
}

/**
 * The rounding error that a distribution's values may have whatever their own size, since a value
 * near zero is usually a difference of larger ones.
 */
function noiseOf(distribution: Float64Array, epsilon: number): number {
  const probes = probe(distribution);
  if (probes.length === 0) {
    return 0;
  }
  // A ratio can have a few huge values, which say nothing of the rest.
  const trimmed = probes.length >> 5;
  const spread = (probes[probes.length - 1 - trimmed] - probes[trimmed]) / 4;
  // A difference of two large numbers is a multiple of their spacing. Coarse steps, and those of
  // counts and ranks, are the statistic's own.
  const grain = grainOf(probes);
  const isRounding = grain < Math.min(0.25, 4 * Math.sqrt(epsilon) * spread);
  return 100 * epsilon * spread + (isRounding ? 2 * grain : 0);
}

/** The values that tie with `observed`. */
function tieRange(observed: number, noise: number, epsilon: number): [number, number] {
  // In float32, a hundred roundings of a large value could span its whole distribution.
  const relative = Math.max(100 * Number.EPSILON, 2 * epsilon);
  const margin = Number.isFinite(observed) ? noise + relative * Math.abs(observed) : 0;
  return [observed - margin, observed + margin];
}

/** How many values are at most, and at least, the observed one. NaN is neither. */
export interface Tails {
  readonly lower: number;
  readonly upper: number;
}

export function countTails(distribution: Float64Array, observed: number, epsilon: number): Tails {
  const [from, to] = tieRange(observed, noiseOf(distribution, epsilon), epsilon);
  let [lower, upper] = [0, 0];
  for (let i = 0; i < distribution.length; i++) {
    lower += Number(distribution[i] <= to);
    upper += Number(distribution[i] >= from);
  }
  return { lower, upper };
}

/** The length of the start of a sorted list that meets a condition. */
function countWhile(sorted: Float64Array, holds: (value: number) => boolean): number {
  let [low, high] = [0, sorted.length];
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (holds(sorted[middle])) {
      low = middle + 1;
    } else {
      high = middle;
    }
  }
  return low;
}

/** As `countTails`, for many observed values and one distribution. */
export function tailCounter(
  distribution: Float64Array,
  epsilon: number,
): (observed: number) => Tails {
  const noise = noiseOf(distribution, epsilon);
  const sorted = distribution.filter((value) => !Number.isNaN(value)).sort();
  return (observed) => {
    const [from, to] = tieRange(observed, noise, epsilon);
    return {
      lower: countWhile(sorted, (value) => value <= to),
      upper: sorted.length - countWhile(sorted, (value) => value < from),
    };
  };
}

/**
 * The share of `count` resamples in a tail. Unless they are all there are, the data counts as one
 * more, which keeps the test valid (Phipson and Smyth, 2010).
 */
export function pvalueOf(
  { lower, upper }: Tails,
  count: number,
  exact: boolean,
  alternative: Alternative,
): number {
  const share = (tail: number): number => (exact ? tail / count : (tail + 1) / (count + 1));
  return pvalueFromTails(
    alternative,
    () => share(lower),
    () => share(upper),
  );
}
