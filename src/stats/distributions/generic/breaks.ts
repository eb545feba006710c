// Scans a user's function for what quadrature would step over: a window, a jump or a narrow peak.
import type { RealFunction } from '#core/roots.js';
import { mergeGrids, pointsAcross, pointsAround } from '../../../integrate/grid.js';
import { cutsAround, measurePeak, tolerant } from '../../../integrate/survey.js';
import { peaksOn } from '../../../optimize/methods/peaks.js';

/** The relative spacing of the scan, and of another if the function was 0 throughout the first. */
const SPACINGS = [0.005, 2e-4];
const MOST_JUMPS = 256;
const MOST_PEAKS = 8;
/** The scan ends where the log density has fallen by this much. */
const FADED = 750;
/** A feature is left out if the log of its mass is this much below another's. */
const NEGLIGIBLE = 40;

/** The part of a distribution that an expectation covers. */
export interface Terrain {
  readonly logDensity: RealFunction;
  readonly low: number;
  readonly high: number;
  /** Where the mass lies. */
  readonly knots: readonly number[];
  readonly discrete: boolean;
}

export interface Scan {
  readonly breaks: number[];
  /** Whether the function was 0 at every point, although it might not be between them. */
  readonly isBlank: boolean;
}

function gridOver(
  { logDensity, low, high, knots, discrete }: Terrain,
  spacing: number,
): Float64Array {
  const snap = discrete ? Math.round : (x: number) => x;
  const marks = [
    ...mergeGrids([Float64Array.from([low, ...knots, high])], -Infinity, Infinity),
  ].filter((x) => x >= low && x <= high);
  const heights = marks.map((x) => logDensity(snap(x))).filter(Number.isFinite);
  const floor = Math.min(...heights, Infinity) - FADED;
  const unit = Math.max(marks[marks.length - 1] - marks[0], Number(discrete)) || 1;
  function extent(from: number, end: number): number {
    let step = Math.sign(end) * unit;
    while (Math.abs(step) < 1e20 * unit && logDensity(snap(from + step)) > floor) {
      step *= 2;
    }
    return from + step;
  }
  const [first, last] = [marks[0], marks[marks.length - 1]];
  const from = Number.isFinite(low) ? low : extent(first, low);
  const to = Number.isFinite(high) ? high : extent(last, high);
  const steps = Math.ceil(40 / spacing / Math.max(marks.length, 4));
  const grids = [
    pointsAround(0, spacing),
    ...[first, last].map((mark) => pointsAround(mark, 2 * spacing, unit)),
    ...marks.slice(1).map((mark, i) => pointsAcross(marks[i], mark, steps)),
  ];
  return discrete
    ? mergeGrids(
        grids.map((grid) => grid.map(snap)),
        from - 1,
        to + 1,
      )
    : mergeGrids(grids, from, to);
}

/** The cells of a grid across which the values change much faster than across most cells nearby. */
function abruptCells(grid: Float64Array, values: Float64Array): number[] {
  const slopes = values
    .subarray(1)
    .map((value, i) => Math.abs(value - values[i]) / (grid[i + 1] - grid[i]));
  const cells: number[] = [];
  for (let i = 0; i < slopes.length; i++) {
    let [before, after] = [0, 0];
    for (let j = 1; j <= 3; j++) {
      before += Number(4 * slopes[i - j] < slopes[i]);
      after += Number(4 * slopes[i + j] < slopes[i]);
    }
    const standsOut = before > 0 && after > 0 && before + after >= 3;
    if (standsOut && Math.abs(values[i + 1] - values[i]) > 1e-9 * Math.abs(values[i])) {
      cells.push(i);
    }
  }
  return cells;
}

/** The point at which `f` jumps between `left` and `right`, unless it is only steep there. */
function locateJump(f: RealFunction, left: number, right: number): number | undefined {
  let [atLeft, atRight] = [f(left), f(right)];
  const change = Math.abs(atRight - atLeft);
  for (let step = 0; step < 60; step++) {
    const middle = left / 2 + right / 2;
    const value = f(middle);
    if (Math.abs(value - atLeft) > Math.abs(value - atRight)) {
      [right, atRight] = [middle, value];
    } else {
      [left, atLeft] = [middle, value];
    }
  }
  return Math.abs(atRight - atLeft) < 1e-3 * change ? undefined : right;
}

function breaksOn(
  f: RealFunction,
  grid: Float64Array,
  values: Float64Array,
  logDensity: RealFunction,
): number[] {
  const [low, high] = [grid[0], grid[grid.length - 1]];
  const logf = (x: number): number => Math.log(Math.abs(f(x)));
  const cells = abruptCells(grid, values).map((i) => {
    const width = grid[i + 1] - grid[i];
    return {
      i,
      width,
      logMass: Math.log(Math.abs(values[i + 1] - values[i]) * width) + logDensity(grid[i]),
    };
  });
  const peaks = peaksOn(logf, grid, MOST_PEAKS)
    .filter((top) => top > low && top < high)
    .map((top) => measurePeak(logf, top, low, high))
    .map((peak) => ({
      peak,
      logMass: logf(peak.top) + Math.log(peak.width) + logDensity(peak.top),
    }));

  const floor =
    [...cells, ...peaks].reduce(
      (most, { logMass }) => (logMass > most && logMass < Infinity ? logMass : most),
      -Infinity,
    ) - NEGLIGIBLE;
  const counts = ({ logMass }: { logMass: number }): boolean => logMass > floor;
  const heaviest = cells.filter(counts).sort((a, b) => b.logMass - a.logMass || 0);
  const breaks = peaks
    .filter(counts)
    .flatMap(({ peak }) =>
      cutsAround(logf, peak, low, high).filter(
        (cut) => logDensity(cut) > logDensity(peak.top) - NEGLIGIBLE,
      ),
    );
  let steepOnes = 0;
  for (const { i, width } of heaviest.slice(0, MOST_JUMPS)) {
    const jump = locateJump(f, grid[i], grid[i + 1]);
    if (jump !== undefined) {
      breaks.push(jump);
    } else if (steepOnes++ < MOST_PEAKS) {
      breaks.push(...[-64, -16, -4, 0, 4, 16, 64].map((cells) => grid[i] + cells * width));
    }
  }
  return breaks;
}

export function scanWeight(weight: RealFunction, terrain: Terrain): Scan {
  const { discrete } = terrain;
  const [f, logDensity] = [tolerant(weight), terrain.logDensity].map((g) =>
    discrete ? (x: number) => g(Math.round(x)) : g,
  );
  let isBlank = false;
  for (const spacing of SPACINGS) {
    const grid = gridOver(terrain, spacing);
    // A sum leaves out no term of a short range.
    if (grid.length < 2 || (discrete && grid[grid.length - 1] - grid[0] < 64)) {
      break;
    }
    const values = grid.map(f);
    if (values.some((value) => value !== values[0])) {
      return { breaks: breaksOn(f, grid, values, logDensity), isBlank: false };
    }
    isBlank = values[0] === 0 && !(discrete && grid[grid.length - 1] - grid[0] < grid.length);
    if (!isBlank) {
      break;
    }
  }
  return { breaks: [], isBlank };
}
