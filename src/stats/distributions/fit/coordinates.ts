// Coordinates for the free parameters of a fit, in which 0 is the present point and 1 a large step.
import { chartOf } from '../generic/search.js';
import type { Likelihood } from './likelihood.js';

export interface Coordinates {
  readonly size: number;
  readonly toParameters: (offsets: readonly number[]) => number[];
}

/** The lower end of the support, or the upper. */
export type Side = 0 | 1;

const OUTWARDS = [-1, 1];

/** Each parameter on the chart of its own range. */
export function plainCoordinates(
  { model, data }: Likelihood,
  origin: readonly number[],
  free: readonly number[],
): Coordinates {
  const starts = free.map((i) =>
    chartOf(...model.parameters.bounds(i, origin)).fromPoint(origin[i]),
  );
  const spread = data.spread();
  function toParameters(offsets: readonly number[]): number[] {
    const moved = [...origin];
    free.forEach((i, axis) => {
      moved[i] =
        i === model.shapeCount
          ? origin[i] + spread * offsets[axis]
          : chartOf(...model.parameters.bounds(i, moved)).toPoint(starts[axis] + offsets[axis]);
    });
    return moved;
  }
  return { size: free.length, toParameters };
}

/** How far each end of the support lies beyond the data. */
export function gapsOf({ model, data }: Likelihood, parameters: readonly number[]): number[] {
  if (model.parameters.firstInvalid(parameters) >= 0) {
    return [NaN, NaN];
  }
  const [low, high] = model.support(parameters.slice(0, model.shapeCount));
  const [loc, scale = 1] = parameters.slice(model.shapeCount);
  return [data.min - loc - scale * low, scale * high - (data.max - loc)];
}

/** How fast each gap grows with one parameter. */
function gapSlopes(
  likelihood: Likelihood,
  parameters: readonly number[],
  position: number,
): number[] {
  const { model } = likelihood;
  const shapes = parameters.slice(0, model.shapeCount);
  if (position >= model.shapeCount) {
    const ends = position === model.shapeCount ? [1, 1] : model.support(shapes);
    return ends.map((end, side) => OUTWARDS[side] * end);
  }
  const step = 1e-7 * (Math.abs(shapes[position]) || 1);
  const nudged = parameters.map((value, i) => (i === position ? value + step : value));
  const before = gapsOf(likelihood, parameters);
  return gapsOf(likelihood, nudged).map((gap, side) => (gap - before[side]) / step);
}

/** The changes of one or two parameters that change the gaps at `sides` by `wanted`, to first order. */
function changesFor(slopes: number[][], sides: readonly Side[], wanted: number[]): number[] {
  if (sides.length === 1) {
    return [wanted[0] / slopes[0][sides[0]]];
  }
  const [[a, c], [b, d]] = slopes.map((slope) => sides.map((side) => slope[side]));
  const determinant = a * d - b * c;
  return [
    (d * wanted[0] - b * wanted[1]) / determinant,
    (a * wanted[1] - c * wanted[0]) / determinant,
  ];
}

/** The free parameters that can place the given ends, by preference `loc` and `scale`. */
function carriersOf(
  likelihood: Likelihood,
  origin: readonly number[],
  free: readonly number[],
  sides: readonly Side[],
): number[] | undefined {
  const { shapeCount } = likelihood.model;
  const ranked = [...free.filter((i) => i >= shapeCount), ...free.filter((i) => i < shapeCount)];
  const choices = ranked.flatMap((i, rank) =>
    sides.length === 1 ? [[i]] : ranked.slice(rank + 1).map((j) => [i, j]),
  );
  return choices.find((carriers) => {
    const slopes = carriers.map((i) => gapSlopes(likelihood, origin, i));
    return changesFor(slopes, sides, [1, 1]).every(Number.isFinite);
  });
}

/** The parameters with their carriers moved, by Newton's method, to give the `gaps` at `sides`. */
function withGaps(
  likelihood: Likelihood,
  parameters: readonly number[],
  carriers: readonly number[],
  sides: readonly Side[],
  gaps: readonly number[],
): number[] {
  const moved = [...parameters];
  const isLinear = carriers.every((i) => i >= likelihood.model.shapeCount);
  for (let steps = isLinear ? 2 : 6; steps > 0; steps--) {
    const present = gapsOf(likelihood, moved);
    if (Number.isNaN(present[0])) {
      break;
    }
    const slopes = carriers.map((i) => gapSlopes(likelihood, moved, i));
    const changes = changesFor(
      slopes,
      sides,
      sides.map((side, k) => gaps[k] - present[side]),
    );
    carriers.forEach((i, k) => (moved[i] += changes[k]));
  }
  return moved;
}

/** The parameters with one end moved to the given gap, and the other left where it is if it can be. */
export function withGap(
  likelihood: Likelihood,
  parameters: number[],
  free: readonly number[],
  side: Side,
  gap: number,
): number[] {
  const gaps = gapsOf(likelihood, parameters);
  const other: Side = side === 0 ? 1 : 0;
  for (const sides of gaps[other] < Infinity ? [[side, other], [side]] : [[side]]) {
    const carriers = carriersOf(likelihood, parameters, free, sides);
    if (carriers) {
      return withGaps(likelihood, parameters, carriers, sides, [
        gap,
        Math.max(gaps[other], gap / 100),
      ]);
    }
  }
  return parameters;
}

/**
 * Coordinates in which the ends of the support at `sides` keep clear of the data: each has the log of
 * its gap as an axis, or is `pinned` to the outermost observation and has none. The walls at which the
 * likelihood drops to 0 are then out of the way. There are none if the free parameters cannot do that.
 */
export function anchoredCoordinates(
  likelihood: Likelihood,
  origin: readonly number[],
  free: readonly number[],
  sides: readonly Side[],
  pinned: readonly Side[] = [],
): Coordinates | undefined {
  const { model, data } = likelihood;
  const carriers = sides.length > 0 ? carriersOf(likelihood, origin, free, sides) : undefined;
  if (!carriers) {
    return undefined;
  }
  const others = plainCoordinates(
    likelihood,
    origin,
    free.filter((i) => !carriers.includes(i)),
  );
  const open = sides.filter((side) => !pinned.includes(side));
  const startGaps = gapsOf(likelihood, origin);
  const roundings = [data.min, data.max].map(
    (x) => (Number.EPSILON / 2) * (Math.abs(x) || 1e-16 * data.spread()),
  );

  function toParameters(offsets: readonly number[]): number[] {
    const moved = others.toParameters(offsets);
    const gaps = sides.map((side) =>
      open.includes(side)
        ? Math.max(startGaps[side], roundings[side]) *
          Math.exp(offsets[others.size + open.indexOf(side)])
        : 0,
    );
    let parameters = withGaps(likelihood, moved, carriers as number[], sides, gaps);
    // Rounding may leave a pinned observation outside, or right on a pole.
    for (let tries = 0; pinned.length > 0 && tries < 24; tries++) {
      const reached =
        model.parameters.firstInvalid(parameters) < 0 ? likelihood.reaches(parameters) : [];
      const missed = pinned.filter((side) => reached[side] === false);
      if (missed.length === 0) {
        break;
      }
      for (const side of missed) {
        gaps[sides.indexOf(side)] =
          gaps[sides.indexOf(side)] * (tries < 4 ? 2 : 16) || roundings[side];
      }
      parameters = withGaps(likelihood, parameters, carriers as number[], sides, gaps);
    }
    return parameters;
  }
  return { size: others.size + open.length, toParameters };
}
