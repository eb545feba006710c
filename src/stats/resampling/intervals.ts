// The arithmetic of bootstrap intervals (Efron and Tibshirani, 1993, chapters 13 and 14).
import { ndtr, ndtri } from '../../special/scalar/index.js';
import { countTails } from './ties.js';

/** The values less their mean, which are exactly zero if the values are all the same. */
function deviationsOf(values: Float64Array): Float64Array {
  const shifted = values.map((value) => value - values[0]);
  const mean = shifted.reduce((sum, value) => sum + value, 0) / values.length;
  return shifted.map((value) => value - mean);
}

export function standardErrorOf(distribution: Float64Array): number {
  const squares = deviationsOf(distribution).reduce((sum, value) => sum + value * value, 0);
  return Math.sqrt(squares / (distribution.length - 1));
}

/** By linear interpolation; NaN if the level or any value is. */
export function quantileOfSorted(sorted: Float64Array, level: number): number {
  if (Number.isNaN(level) || Number.isNaN(sorted[sorted.length - 1])) {
    return NaN;
  }
  const position = level * (sorted.length - 1);
  const [below, above] = [sorted[Math.floor(position)], sorted[Math.ceil(position)]];
  return below === above ? below : below + (position % 1) * (above - below);
}

/** A sixth of the skewness of the observations' influence, from each sample's jackknife values. */
export function accelerationOf(jackknives: readonly Float64Array[]): number {
  let [squares, cubes] = [0, 0];
  for (const values of jackknives) {
    const weight = (values.length - 1) / values.length;
    for (const deviation of deviationsOf(values)) {
      const influence = -weight * deviation;
      squares += influence * influence;
      cubes += influence * influence * influence;
    }
  }
  return cubes / (6 * squares ** 1.5);
}

/** Maps a confidence limit's nominal level to the level that BCa takes its quantile at. */
export function correctedLevels(
  distribution: Float64Array,
  observed: number,
  acceleration: number,
  epsilon: number,
): (level: number) => number {
  const { lower, upper } = countTails(distribution, observed, epsilon);
  // Ties, which both tails hold, count as half below.
  const bias = ndtri(0.5 + (lower - upper) / (2 * distribution.length));
  return (level) => {
    const z = bias + ndtri(level);
    return ndtr(bias + z / (1 - acceleration * z));
  };
}
