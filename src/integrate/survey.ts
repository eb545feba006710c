// A rule sees only its own nodes, so it takes a range whose mass lies between them for an empty one.
// A survey scans the range for that mass first, and cuts the range around it.
import type { RealFunction } from '#core/roots.js';
import { peaksOn } from '../optimize/methods/peaks.js';
import {
  integrateAdaptively,
  QUADRATURE_DEFAULTS,
  type Quadrature,
  type QuadratureSettings,
} from './adaptive.js';
import { mergeGrids, scanGrid } from './grid.js';

const MOST_PEAKS = 32;
/** A range is wide from this many times the unit, which is the scale of most functions' features. */
const WIDE = 32;
/** A fall in the logarithm after which a function adds nothing to an integral. */
const FADED = 40;
/** The ratio of the distances of successive cuts from their peak. */
const GRADING = 4;
/** Towards an infinite limit, the rule's own change of variable takes over after this many cuts. */
const MOST_TAIL_CUTS = 8;
/** An integral below this many times `epsabs` may be only the foot of a peak. */
const FAINT = 1e4;

export interface Peak {
  readonly top: number;
  /** Roughly how far from the top the function has fallen by a factor of e, on its steeper side. */
  readonly width: number;
}

export function isWide(a: number, b: number): boolean {
  return Math.abs(b - a) > WIDE;
}

/** `f`, with NaN where it throws. A scan goes where an integral need not, so it must not fail there. */
export function tolerant(f: RealFunction): RealFunction {
  return (x) => {
    try {
      return f(x);
    } catch {
      return NaN;
    }
  };
}

/** The peak at `top`, of a function that is only evaluated strictly between `low` and `high`. */
export function measurePeak(logf: RealFunction, top: number, low: number, high: number): Peak {
  const shoulder = logf(top) - 1;
  const room = Math.min(top - low, high - top);
  const isBroad = (width: number): boolean =>
    width < room && logf(top - width) > shoulder && logf(top + width) > shoulder;
  const finest = Math.max(Math.abs(top) * 1e-13, 1e-300);
  let width = Math.min(Math.abs(top) || 1, room) / 3;
  while (width > finest && !isBroad(width)) {
    width /= GRADING;
  }
  while (width < 1e300 && isBroad(width * GRADING)) {
    width *= GRADING;
  }
  return { top, width };
}

/** Cuts at growing distances on both sides of a peak, for as far as the function counts. */
export function cutsAround(
  logf: RealFunction,
  { top, width }: Peak,
  low: number,
  high: number,
): number[] {
  const floor = logf(top) - FADED;
  const cuts: number[] = [];
  // Unequal first steps keep the central node off the top, which may be a pole.
  for (const [first, end] of [
    [-2 * width, low],
    [3 * width, high],
  ]) {
    const most = Number.isFinite(end) ? Infinity : MOST_TAIL_CUTS;
    for (let count = 0; count < most; count++) {
      const cut = top + first * GRADING ** count;
      if (!(cut > low && cut < high)) {
        break;
      }
      cuts.push(cut);
      if (!(logf(cut) > floor)) {
        break;
      }
    }
  }
  return cuts;
}

/** Whether the first nodes between the given cuts, which are in ascending order, fall on the peak. */
function isInPlainSight({ top, width }: Peak, cuts: readonly number[]): boolean {
  const next = cuts.findIndex((cut) => cut > top);
  const [low, high] = [cuts[next - 1], cuts[next]];
  if (Number.isFinite(low) && Number.isFinite(high)) {
    return width > (high - low) / 100;
  }
  // The change of variable spreads the nodes with the square of the distance.
  return width > (1 + Math.min(top - low, high - top)) ** 2 / 200;
}

/** The grid, continued outwards for as long as `logf` still rises at its ends. */
function extended(logf: RealFunction, grid: Float64Array, low: number, high: number): Float64Array {
  const further: number[] = [];
  for (const start of [grid[0], grid[grid.length - 1]]) {
    for (const factor of [10, 0.1]) {
      const isBeyond = (x: number): boolean =>
        x > low && x < high && Math.abs(x) < 1e290 && (x < grid[0] || x > grid[grid.length - 1]);
      for (let x = start; isBeyond(x * factor) && logf(x * factor) > logf(x); x *= factor) {
        further.push(x * factor, x * factor * factor);
      }
    }
  }
  return further.length > 0 ? mergeGrids([grid, Float64Array.from(further)], low, high) : grid;
}

/** Whether `|x f(x)|` is not falling where the floats or the formula give out, as in a divergent tail. */
function outlastsFloats(f: RealFunction, direction: number): boolean {
  let [previous, last] = [NaN, NaN];
  for (let x = direction * 1e24; Math.abs(x) < 1e300; x *= 10) {
    const height = Math.abs(f(x));
    const mass = Math.abs(x) * height;
    if (!(height > 1e-300 && mass < Infinity)) {
      break;
    }
    [previous, last] = [last, mass];
  }
  return last > 0.9999 * previous;
}

/** Cuts around the mass that the rule could miss between `given`, the limits and the user's points. */
function survey(f: RealFunction, given: readonly number[], spacing: number): number[] {
  const [low, high] = [given[0], given[given.length - 1]];
  const anchors = given.filter(Number.isFinite);
  const safe = tolerant(f);
  // The mass in each order of magnitude of distance. Unlike the height, it has no peak at a pole.
  function logMass(x: number): number {
    let distance = Infinity;
    for (const anchor of anchors) {
      distance = Math.min(distance, Math.abs(x - anchor));
    }
    const height = distance > 0 ? Math.abs(safe(x)) : 0;
    return height > 0 && height < Infinity ? Math.log(height) + Math.log(distance) : -Infinity;
  }
  const peaks = given.slice(1).flatMap((to, i) => {
    const from = given[i];
    const grid = extended(logMass, scanGrid(from, to, spacing), from, to);
    return peaksOn(logMass, grid, MOST_PEAKS).map((top) => measurePeak(logMass, top, from, to));
  });
  const floor = Math.max(...peaks.map(({ top }) => logMass(top))) - FADED;
  return peaks
    .filter((peak) => logMass(peak.top) > floor && !isInPlainSight(peak, given))
    .flatMap((peak) => cutsAround(logMass, peak, low, high));
}

/**
 * `integrateAdaptively`, after a survey whose points are `spacing` times their distance apart. A
 * narrow range is only surveyed if it seems to be empty.
 */
export function integrateWithSurvey(
  f: RealFunction,
  a: number,
  b: number,
  settings: QuadratureSettings,
  spacing: number,
): Quadrature {
  const { points = [], epsabs, limit } = { ...QUADRATURE_DEFAULTS, ...settings };
  const plain = integrateAdaptively(f, a, b, settings);
  const isFaint = plain.size <= FAINT * epsabs && spacing < 1;
  if (a === b || spacing === Infinity || !(isWide(a, b) || isFaint)) {
    return plain;
  }

  const [low, high] = [Math.min(a, b), Math.max(a, b)];
  const inner = [...mergeGrids([Float64Array.from(points)], low, high)];
  if (inner.length === 0 && low === -Infinity && high === Infinity) {
    inner.push(0);
  }
  const tails = [low, high].filter((limit) => !Number.isFinite(limit));
  if (tails.some((limit) => outlastsFloats(tolerant(f), Math.sign(limit)))) {
    return { ...plain, converged: false };
  }
  const cuts = survey(f, [low, ...inner, high], spacing);
  if (cuts.length === 0) {
    return plain;
  }
  const guided = integrateAdaptively(f, a, b, {
    ...settings,
    points: [...inner, ...cuts],
    // An endless oscillation has many peaks, and should not take long to fail.
    limit: Math.ceil(limit * Math.min(1, (8 * (inner.length + 1)) / cuts.length)),
    tailScale: cuts.reduce((most, cut) => Math.max(most, Math.abs(cut - cuts[0])), 0) || 1,
  });
  // Cuts close to a singularity can spoil the extrapolation that the plain integral managed.
  const isConfirmed = plain.converged && Math.abs(plain.value - guided.value) <= guided.error;
  return !guided.converged && isConfirmed ? plain : guided;
}
