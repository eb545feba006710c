// Points at which to look for the features of a function whose scale is unknown.

/** The distances that get the full density of points, and those that get a fifth of it. */
const CLOSELY = [0.1, 1e6];
const LOOSELY = [1e-4, 1e10];
/** Below this spacing, a scan is a last resort, which goes through every power of ten. */
const EXHAUSTIVE = 1e-3;

/** Into how many steps a power of ten is cut, so that they are round and at most `share` of it. */
function roundDivisions(share: number): number {
  const power = 10 ** Math.floor(Math.log10(1 / share));
  return power * ([1, 2, 5].find((factor) => factor * power * share >= 1) ?? 10);
}

/**
 * Ascending distances, in steps of at most `spacing` times themselves. They are round numbers, since
 * that is where people put peaks.
 */
function makeLadder(spacing: number): number[] {
  const distances: number[] = [];
  const decades = spacing < EXHAUSTIVE ? 300 : 20;
  for (let exponent = -decades; exponent <= decades; exponent++) {
    const decade = Number(`1e${exponent}`);
    const isWithin = ([from, to]: number[]): boolean => decade >= from && decade < to;
    const share = isWithin(CLOSELY) ? spacing : isWithin(LOOSELY) ? 5 * spacing : Infinity;
    if (share > 1) {
      // A coarse survey has no time for every decade of the extremes.
      if (share < Infinity || spacing < 0.1 || exponent % 5 === 0) {
        distances.push(decade);
      }
      continue;
    }
    for (const [from, to] of [
      [1, 2],
      [2, 5],
      [5, 10],
    ]) {
      const divisions = roundDivisions(share * from);
      const stride = share * from >= to - from ? to - from : 1;
      for (let step = from * divisions; step < to * divisions; step += stride) {
        distances.push((step * decade) / divisions);
      }
    }
  }
  return distances;
}

const ladders = /* @__PURE__ */ new Map<number, number[]>();

function ladder(spacing: number): number[] {
  const distances = ladders.get(spacing) ?? makeLadder(spacing);
  // The others are large, and seldom needed.
  if (spacing >= EXHAUSTIVE) {
    ladders.set(spacing, distances);
  }
  return distances;
}

/** Points at every order of magnitude on both sides of `anchor`, in multiples of `unit`. */
export function pointsAround(anchor: number, spacing: number, unit = 1): Float64Array {
  const distances = ladder(spacing);
  const centre = distances.length;
  const points = new Float64Array(2 * centre + 1).fill(anchor);
  for (let i = 0; i < centre; i++) {
    points[centre - 1 - i] -= unit * distances[i];
    points[centre + 1 + i] += unit * distances[i];
  }
  return points;
}

/** Evenly spaced points, unless the range is infinite. */
export function pointsAcross(low: number, high: number, steps: number): Float64Array {
  const points = new Float64Array(Number.isFinite(low) && Number.isFinite(high) ? steps : 0);
  return points.map((_, i) => low * (1 - i / steps) + high * (i / steps));
}

/** The distinct points that lie strictly between `low` and `high`, in ascending order. */
export function mergeGrids(
  grids: readonly Float64Array[],
  low: number,
  high: number,
): Float64Array {
  const all = new Float64Array(grids.reduce((sum, { length }) => sum + length, 0));
  let count = 0;
  let isSorted = true;
  for (const grid of grids) {
    for (let i = 0; i < grid.length; i++) {
      if (grid[i] > low && grid[i] < high) {
        isSorted &&= count === 0 || grid[i] >= all[count - 1];
        all[count++] = grid[i];
      }
    }
  }
  if (!isSorted) {
    all.subarray(0, count).sort();
  }
  let distinct = 0;
  for (let i = 0; i < count; i++) {
    if (i === 0 || all[i] !== all[i - 1]) {
      all[distinct++] = all[i];
    }
  }
  return all.subarray(0, distinct);
}

/** A grid that is dense near zero and near each finite end, and even between the ends. */
export function scanGrid(low: number, high: number, spacing: number): Float64Array {
  const anchors = [...new Set([0, low, high].filter(Number.isFinite))];
  const grids = anchors.map((anchor) => pointsAround(anchor, spacing));
  return mergeGrids([...grids, pointsAcross(low, high, Math.ceil(16 / spacing))], low, high);
}
