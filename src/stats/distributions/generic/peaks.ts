import type { RealFunction } from '#core/roots.js';

const GOLDEN = 0.381966011250105;
/** A fall in the log density that parts two peaks, where a smaller one may be rounding. */
const VALLEY = 1e-3;
const MOST_PEAKS = 64;
const EVEN_STEPS = 1024;

/**
 * Golden-section search for the top of `logf` between `left` and `right`, from a point no lower than
 * either. It stops where `logf` is flat to within `VALLEY`, which is all that a knot needs.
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

/** Points at twenty orders of magnitude from zero and from each end, and evenly between the ends. */
function scanGrid(low: number, high: number, discrete: boolean): number[] {
  const points = [0];
  for (const anchor of new Set([0, low, high].filter(Number.isFinite))) {
    for (let step = -400; step <= 600; step++) {
      const distance = 10 ** (step / 50);
      points.push(anchor - distance, anchor + distance);
    }
  }
  for (let step = 0; step <= EVEN_STEPS && high - low < Infinity; step++) {
    points.push(low + ((high - low) * step) / EVEN_STEPS);
  }
  const inside = discrete
    ? points.map(Math.round).filter((k) => k >= low && k <= high)
    : points.filter((x) => x > low && x < high);
  return [...new Set(inside)].sort((a, b) => a - b);
}

/** The local maxima of a density that a scan finds, highest first. */
export function findPeaks(
  logDensity: RealFunction,
  low: number,
  high: number,
  discrete: boolean,
): number[] {
  const snap = discrete ? Math.round : (x: number) => x;
  // A formula may overflow to NaN far out, where its density has long been zero.
  function logf(x: number): number {
    const height = logDensity(snap(x));
    return Number.isNaN(height) ? -Infinity : height;
  }
  const grid = scanGrid(low, high, discrete);
  const heights = [...grid.map(logf), -Infinity];
  const tops: number[] = [];
  let rising = true;
  let extreme = 0;
  heights.forEach((height, i) => {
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
  });
  return tops
    .sort((i, j) => heights[j] - heights[i])
    .slice(0, MOST_PEAKS)
    .map((i) => snap(climb(logf, grid[i - 1] ?? grid[i], grid[i], grid[i + 1] ?? grid[i])));
}
