// Finds the peaks of a positive function from its logarithm.
import type { RealFunction } from '#core/roots.js';

const GOLDEN = 0.381966011250105;
/** A fall in the logarithm that parts two peaks, where a smaller one may be rounding. */
const VALLEY = 1e-3;

/**
 * Golden-section search for the top of `logf` between `left` and `right`, from a point no lower than
 * either. It stops where `logf` is flat to within `VALLEY`, which is all that a cut needs.
 */
export function climb(logf: RealFunction, left: number, start: number, right: number): number {
  let [top, height] = [start, logf(start)];
  const ends = [left, right];
  const heights = ends.map((end) => logf(end));
  for (let step = 0; step < 100 && height - Math.min(...heights) > VALLEY; step++) {
    const side = top - ends[0] > ends[1] - top ? 0 : 1;
    const probe = top + GOLDEN * (ends[side] - top);
    const probed = logf(probe);
    if (probed > height) {
      [ends[1 - side], heights[1 - side]] = [top, height];
      [top, height] = [probe, probed];
    } else {
      [ends[side], heights[side]] = [probe, probed];
    }
  }
  return top;
}

/** The positions of the local maxima of `heights`. */
function localMaxima(heights: ArrayLike<number>): number[] {
  const tops: number[] = [];
  let rising = true;
  let extreme = 0;
  for (let i = 0; i <= heights.length; i++) {
    const height = i < heights.length ? heights[i] : -Infinity;
    const gain = rising ? height - heights[extreme] : heights[extreme] - height;
    if (gain > 0) {
      extreme = i;
    } else if (gain < -VALLEY) {
      if (rising) {
        tops.push(extreme);
      }
      rising = !rising;
      extreme = i;
    }
  }
  return tops;
}

/** The tops of the `most` highest peaks that show on an ascending grid, highest first. */
export function peaksOn(logf: RealFunction, grid: Float64Array, most: number): number[] {
  // A formula may overflow to NaN far out, where it has long been zero.
  function heightAt(x: number): number {
    const height = logf(x);
    return Number.isNaN(height) ? -Infinity : height;
  }
  const heights = grid.map(heightAt);
  return localMaxima(heights)
    .sort((i, j) => heights[j] - heights[i])
    .slice(0, most)
    .map((i) => climb(heightAt, grid[i - 1] ?? grid[i], grid[i], grid[i + 1] ?? grid[i]));
}
