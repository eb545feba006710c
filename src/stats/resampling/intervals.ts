// The arithmetic of bootstrap intervals (Efron and Tibshirani, 1993, chapters 13 and 14).
import { unitNear } from '#core/scaling.js';
import { ndtr, ndtri } from '../../special/scalar/index.js';
import { countTails } from './ties.js';

/** A unit in which powers of the deviations stay in range. */
function unitFor(values: Float64Array): number {
  return unitNear(values.reduce((greatest, value) => Math.max(greatest, Math.abs(value)), 0));
}

/** The sums of the deviations' squares and cubes, which are exactly zero for constant values. */
function centralSums(given: Float64Array, unit: number): { squares: number; cubes: number } {
  const values = given.map((value) => value / unit);
  let shift = 0;
  for (let i = 0; i < values.length; i++) {
    shift += values[i] - values[0];
  }
  shift /= values.length;
  let [squares, cubes] = [0, 0];
  for (let i = 0; i < values.length; i++) {
    const deviation = values[i] - values[0] - shift;
    squares += deviation * deviation;
    cubes += deviation * deviation * deviation;
  }
  return { squares, cubes };
}

export function standardErrorOf(distribution: Float64Array): number {
  const unit = unitFor(distribution);
  return unit * Math.sqrt(centralSums(distribution, unit).squares / (distribution.length - 1));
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
  const unit = Math.max(...jackknives.map(unitFor));
  for (const values of jackknives) {
    const weight = (values.length - 1) / values.length;
    const sums = centralSums(values, unit);
    squares += weight ** 2 * sums.squares;
    cubes -= weight ** 3 * sums.cubes;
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
