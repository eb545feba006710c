import type { WeightedPoints } from '../generic/observations.js';

/** The two points, with their weights, that have the first three moments of a run of sorted values. */
function gaussPair(run: Float64Array): [point: number, weight: number][] {
  const [first, last] = [run[0], run[run.length - 1]];
  const width = last - first;
  if (width === 0) {
    return [[first, run.length]];
  }
  let [sum, squares, cubes] = [0, 0, 0];
  for (let i = 0; i < run.length; i++) {
    const z = (run[i] - first) / width;
    sum += z;
    squares += z * z;
    cubes += z * z * z;
  }
  const mean = sum / run.length;
  const variance = squares / run.length - mean ** 2;
  const lean = (cubes / run.length - mean * (3 * variance + mean ** 2)) / (2 * variance);
  const half = Math.sqrt(variance + lean ** 2);
  return [-1, 1].map((side) => [
    Math.min(Math.max(first + width * (mean + lean + side * half), first), last),
    (run.length * (1 - (side * lean) / half)) / 2,
  ]);
}

/**
 * A Gauss rule for sums of a smooth function over sorted values, with an error of the order of
 * `coarseness⁴`. Each run is that share of the values beyond it, so the extremes stay as they are.
 */
export function digest(sorted: Float64Array, coarseness: number): WeightedPoints {
  const points: number[] = [];
  const weights: number[] = [];
  for (let start = 0; start < sorted.length;) {
    const beyond = Math.min(start, (sorted.length - start) / (1 + coarseness));
    const length = Math.max(Math.floor(coarseness * beyond), 1);
    for (const [point, weight] of gaussPair(sorted.subarray(start, start + length))) {
      points.push(point);
      weights.push(weight);
    }
    start += length;
  }
  return { points: Float64Array.from(points), weights: Float64Array.from(weights) };
}
