import { ConvergenceError } from '#core/errors.js';
import { firstInteger } from '../generic/search.js';
import { Ascent, type Outcome } from './ascent.js';
import type { Known, Likelihood } from './likelihood.js';
import { startingPoints } from './start.js';

const LARGEST_INTEGER = 2 ** 30;
/** The digests that a search passes through, each used for more than the given number of values. */
const DIGESTS = [
  { coarseness: 0.3, from: 300 },
  { coarseness: 0.04, from: 1500 },
];
/** The last digest stands for the data if a still finer one has the same mean log likelihood, to this. */
const FAITHFUL = 2e-8;
const CHECKING_COARSENESS = 0.017;
/** Further starting points are tried for a small sample, or after an irregular maximum. */
const MOST_STARTS = 4;

interface Summit {
  readonly ascent: Ascent;
  readonly outcome: Outcome;
}

/** Most families with a free end have an unbounded spike there, which is no rival to a true maximum. */
function isBetter(likelihood: Likelihood, rival: Summit, best: Summit): boolean {
  const [isRivalSpike, isBestSpike] = [rival, best].map(({ ascent }) =>
    likelihood.isAtPole(ascent.parameters),
  );
  if (isRivalSpike !== isBestSpike && (isRivalSpike ? best : rival).outcome === 'regular') {
    return isBestSpike;
  }
  return rival.ascent.cost < best.ascent.cost - 1e-9;
}

/** The highest of the maxima that some starting points lead to. */
function bestAscent(
  likelihood: Likelihood,
  starts: readonly number[][],
  free: readonly number[],
): Summit {
  const [first, ...others] = starts.map((start) => new Ascent(likelihood, start, free));
  let best = { ascent: first, outcome: first.climb() };
  const isSure = best.outcome === 'regular' && likelihood.data.values.length > DIGESTS[0].from;
  for (const ascent of isSure ? [] : others) {
    let outcome: Outcome = ascent.byNewton() ? 'regular' : 'irregular';
    // Only a start that has got ahead is worth the slow search.
    if (outcome === 'irregular' && ascent.cost < best.ascent.cost) {
      outcome = ascent.climb();
    }
    if (isBetter(likelihood, { ascent, outcome }, best)) {
      best = { ascent, outcome };
    }
  }
  return best;
}

/** Climbs on ever finer digests of a large sample, so that the data itself is seldom gone through. */
function searchReals(likelihood: Likelihood, known: Known, start: Known): number[] | undefined {
  const { call, model, data } = likelihood;
  const free = [...known.keys()].filter((i) => known[i] === undefined);
  const digests = DIGESTS.filter(({ from }) => data.values.length > from && !model.discrete);
  const [first, ...finer] = [
    ...digests.map(({ coarseness }) => likelihood.coarsened(coarseness)),
    likelihood,
  ];
  const suggested = known.map((value, i) => value ?? start[i]);
  const hinted = start.some((value) => value !== undefined)
    ? startingPoints(first, suggested).slice(0, 1)
    : [];
  const starts = [...hinted, ...startingPoints(first, known)].slice(0, MOST_STARTS);
  if (starts.length === 0) {
    return undefined;
  }
  let { ascent, outcome } = bestAscent(first, starts, free);
  for (const next of finer) {
    const isLast = next === likelihood && digests.length === DIGESTS.length;
    if (
      isLast &&
      Math.abs(next.coarsened(CHECKING_COARSENESS).cost(ascent.parameters) - ascent.cost) < FAITHFUL
    ) {
      break;
    }
    ascent = new Ascent(next, ascent.parameters, free);
    outcome = ascent.climb();
  }
  if (outcome === 'rising') {
    call.warn(
      'the likelihood keeps rising, and may have no maximum; fix a parameter, such as floc',
    );
  }
  return ascent.cost < Infinity ? ascent.parameters : undefined;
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
