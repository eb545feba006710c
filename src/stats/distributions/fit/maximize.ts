import { ConvergenceError } from '#core/errors.js';
import { nelderMead } from '../../../optimize/methods/simplex.js';
import { chartOf, firstInteger } from '../generic/search.js';
import type { Known, Likelihood } from './likelihood.js';
import { startingPoint } from './start.js';

const MOST_RESTARTS = 12;
/** A restart that gains less than this in mean log likelihood confirms the maximum. */
const SETTLED = 1e-9;
const LARGEST_INTEGER = 2 ** 30;

/** Coordinates for the free parameters, in which every point is valid and 1 is a large step. */
function coordinatesAround(
  { model, data }: Likelihood,
  origin: readonly number[],
  free: readonly number[],
): (offsets: readonly number[]) => number[] {
  return (offsets) => {
    const moved = [...origin];
    free.forEach((i, axis) => {
      if (i === model.shapeCount) {
        moved[i] += data.spread() * offsets[axis];
      } else {
        const from = chartOf(...model.parameters.bounds(i, origin)).fromPoint(origin[i]);
        moved[i] = chartOf(...model.parameters.bounds(i, moved)).toPoint(from + offsets[axis]);
      }
    });
    return moved;
  };
}

/** Nelder-Mead, restarted until it stays put, since a simplex can collapse on a ridge or at an edge. */
function searchReals(likelihood: Likelihood, known: Known, start: Known): number[] | undefined {
  const { call } = likelihood;
  const free = [...known.keys()].filter((i) => known[i] === undefined);
  const suggested = known.map((value, i) => value ?? start[i]);
  let best = startingPoint(likelihood, suggested) ?? startingPoint(likelihood, known);
  const zero = free.map(() => 0);
  for (let restart = 0; best && restart < MOST_RESTARTS; restart++) {
    const toParameters = coordinatesAround(likelihood, best, free);
    const before = likelihood.cost(best);
    const step = restart % 2 === 0 ? 0.2 : -0.02;
    const { x, fun } = nelderMead((offsets) => likelihood.cost(toParameters(offsets)), zero, {
      initialSimplex: [zero, ...free.map((i) => free.map((j) => (i === j ? step : 0)))],
      xatol: 1e-8,
      fatol: 1e-12,
      maxfev: 500 * free.length,
      adaptive: true,
    });
    best = fun < before ? toParameters(x) : best;
    if (restart > 0 && !(before - fun > SETTLED)) {
      return best;
    }
  }
  if (best) {
    throw call.error(
      'the likelihood keeps rising, and may have no maximum; fix a parameter, such as floc',
      ConvergenceError,
    );
  }
  return undefined;
}

/** The first peak of the likelihood along one integer parameter, with the others at their best. */
function searchInteger(
  likelihood: Likelihood,
  known: Known,
  start: Known,
  position: number,
): number[] | undefined {
  const { call, model } = likelihood;
  const fits = new Map<number, number[] | undefined>();
  function costAt(value: number): number {
    if (!fits.has(value)) {
      const withValue = known.map((other, i) => (i === position ? value : other));
      fits.set(value, search(likelihood, withValue, start));
    }
    const parameters = fits.get(value);
    return parameters ? likelihood.cost(parameters) : Infinity;
  }
  const bounds = model.parameters.bounds(position, known as number[]);
  const low = Math.max(Math.ceil(bounds[0]), -LARGEST_INTEGER);
  const high = Math.min(Math.floor(bounds[1]), LARGEST_INTEGER);
  let possible = Math.min(Math.max(start[position] ?? 0, low), high);
  for (let step = 1; costAt(possible) === Infinity; step *= 1.1) {
    possible += Math.floor(step);
    if (possible > high) {
      return undefined;
    }
  }
  // A step in proportion keeps the difference of two costs above their rounding.
  const isPast = (value: number): boolean =>
    (value > possible || costAt(value) < Infinity) &&
    costAt(value + Math.max(1, Math.floor(value / 1e4))) >= costAt(value);
  const peak = firstInteger(isPast, low, high, possible);
  if (peak > LARGEST_INTEGER / 1e3) {
    const name = model.parameters.names[position];
    throw call.error(
      `the likelihood keeps rising with ${name}; fix it with f${name}`,
      ConvergenceError,
    );
  }
  return fits.get(peak);
}

function search(likelihood: Likelihood, fixed: Known, start: Known): number[] | undefined {
  const { model, data } = likelihood;
  const { names, ranges } = model.parameters;
  const direct = model.definition.estimate?.(data, model.named(fixed)) ?? {};
  const known = names.map((name, i) => fixed[i] ?? direct[name]);
  if (!known.includes(undefined)) {
    return likelihood.admits(known as number[]) ? (known as number[]) : undefined;
  }
  const integers = [...known.keys()].filter((i) => known[i] === undefined && ranges[i].integer);
  if (integers.length > 1) {
    const options = integers.map((i) => `f${names[i]}`).join(', ');
    throw likelihood.call.error(
      `only one integer parameter can be free; give all but one of ${options}`,
    );
  }
  return integers.length > 0
    ? searchInteger(likelihood, known, start, integers[0])
    : searchReals(likelihood, known, start);
}

/** The parameters that agree with `known` and make the data most likely. */
export function maximize(likelihood: Likelihood, known: Known, start: Known): number[] {
  const best = search(likelihood, known, start);
  if (!best) {
    const { min, max } = likelihood.data;
    throw likelihood.call.error(
      `data must lie in the support, but no parameters were found that allow its values, from ${min} to ${max}`,
    );
  }
  return best;
}
