import { lift, sharedRow, where, type Expr, type Term } from '#kernels/formula/expr.js';
import { finiteOrZero } from '#core/moments.js';
import type { Sample } from '#core/sample.js';
import { Position, toFloat32Parts } from './position.js';
import { greatestCount, RunningWeight } from './running-weight.js';

/** A point in a sorted slice: `fraction` of the way from entry `index`, counted from 0, to the next. */
interface Place {
  readonly index: Expr;
  readonly fraction?: Expr;
}

/** Where a quantile lies among `n` values. The probability is the sum of the parts in `p`. */
type Locator = (n: Expr, p: readonly Expr[]) => Place;

function sumOf(parts: readonly Expr[]): Expr {
  return parts.reduce((total, part) => total.add(part));
}

/** The place `(n + extra) p + offset + slope p`. */
function continuous(extra: number, offset: number, slope = 0): Locator {
  return (n, p) => {
    const position = new Position(n.add(extra), p);
    if (Number.isInteger(offset)) {
      return { index: position.floor.add(offset), fraction: position.fraction };
    }
    const shifted = position.fraction.add(sumOf(p).mul(slope).add(offset));
    return { index: position.floor.add(shifted.floor()), fraction: shifted.sub(shifted.floor()) };
  };
}

/** A place chosen from the position `(n + extra) p`. */
function stepwise(
  extra: number,
  choose: (position: Position, inLowerHalf: Expr) => Place,
): Locator {
  return (n, p) => choose(new Position(n.add(extra), p), p[0].lt(0.5));
}

function locators(): Record<QuantileMethod, Locator> {
  return {
    // Types 1 to 9 of Hyndman and Fan (1996).
    inverted_cdf: stepwise(0, (at) => ({ index: at.ceiling.sub(1) })),
    averaged_inverted_cdf: stepwise(0, (at) => ({
      index: at.ceiling.sub(1),
      fraction: at.isWhole.mul(0.5),
    })),
    closest_observation: stepwise(0, (at) => ({ index: at.rounded().sub(1) })),
    interpolated_inverted_cdf: continuous(0, -1),
    hazen: continuous(0, -1 / 2),
    weibull: continuous(1, -1),
    linear: continuous(-1, 0),
    median_unbiased: continuous(0, -2 / 3, 1 / 3),
    normal_unbiased: continuous(0, -5 / 8, 1 / 4),
    // The last value kept when a proportion of one tail is cut.
    round_nearest: stepwise(0, (at, low) => ({ index: where(low, at.rounded(), at.rounded(-1)) })),
    round_outward: stepwise(0, (at, low) => ({ index: where(low, at.floor, at.ceiling.sub(1)) })),
    round_inward: stepwise(0, (at, low) => ({ index: where(low, at.ceiling, at.floor.sub(1)) })),
    // The neighbours of the linear place.
    lower: stepwise(-1, (at) => ({ index: at.floor })),
    higher: stepwise(-1, (at) => ({ index: at.ceiling })),
    nearest: stepwise(-1, (at) => ({ index: at.rounded() })),
    midpoint: stepwise(-1, (at) => ({ index: at.floor, fraction: at.isWhole.not().mul(0.5) })),
  };
}

/** Hyndman and Fan's nine definitions, SciPy's three for trimming, and NumPy's four older ones. */
export type QuantileMethod =
  | 'inverted_cdf'
  | 'averaged_inverted_cdf'
  | 'closest_observation'
  | 'interpolated_inverted_cdf'
  | 'hazen'
  | 'weibull'
  | 'linear'
  | 'median_unbiased'
  | 'normal_unbiased'
  | 'round_nearest'
  | 'round_outward'
  | 'round_inward'
  | 'lower'
  | 'higher'
  | 'nearest'
  | 'midpoint';

export function quantileMethods(): QuantileMethod[] {
  return Object.keys(locators()) as QuantileMethod[];
}

/** The point `fraction` of the way from `low` to `high`, also where one is infinite. */
export function interpolate(low: Expr, high: Expr, fraction: Expr): Expr {
  const between = low.mul(lift(1).sub(fraction)).add(high.mul(fraction));
  return where(fraction.eq(0), low, where(fraction.eq(1), high, between.atLeast(low).atMost(high)));
}

function valueAt(entry: (index: Expr) => Expr, { index, fraction }: Place): Expr {
  return fraction ? interpolate(entry(index), entry(index.add(1)), fraction) : entry(index);
}

/** Looks up the sorted entries less `origin`. An index beyond an end gives that end. */
function orderStatistics(sample: Sample, origin: Term = 0): (index: Expr) => Expr {
  const sorted = sample.sorted();
  return (index) => sorted.take(index.atMost(sample.count.sub(1))).sub(origin);
}

/** A value in the middle of each slice. Differences from it keep their digits under a large offset. */
export function middleOf(sample: Sample): Expr {
  return finiteOrZero(sample.sorted().take(sample.count.mul(0.5).floor()));
}

/** Each slice's quantiles less `origin`, at probabilities that `Position` takes. NaN if it is empty. */
export function quantileAt(
  sample: Sample,
  p: readonly Expr[],
  method: QuantileMethod,
  origin?: Expr,
): Expr {
  return valueAt(orderStatistics(sample, origin), locators()[method](sample.count, p));
}

/** Each slice's quantiles less `origin`, a column for each probability. */
export function quantileOf(
  sample: Sample,
  p: number | readonly number[],
  method: QuantileMethod = 'linear',
  origin?: Expr,
): Expr {
  return quantileAt(sample, toFloat32Parts([p].flat()).map(sharedRow), method, origin);
}

/** Each slice's median less `origin`. */
export function medianOf(sample: Sample, origin?: Expr): Expr {
  const middle = sample.count.sub(1).mul(0.5);
  return valueAt(orderStatistics(sample, origin), {
    index: middle.floor(),
    fraction: middle.sub(middle.floor()),
  });
}

/** Whether a method inverts the distribution function, so that only the ratios of weights matter. */
export function invertsCdf(method: QuantileMethod): boolean {
  return method === 'inverted_cdf' || method === 'averaged_inverted_cdf';
}

/** As `quantileAt`, as if each entry were repeated as often as its weight says. */
export function weightedQuantileAt(
  given: Sample,
  weights: Expr,
  p: readonly Expr[],
  method: QuantileMethod,
): Expr {
  const sample = given.keep(weights.gt(0));
  const running = new RunningWeight(sample, weights);
  const entry = orderStatistics(sample);
  const locate = locators()[method];
  // Among countless repeats, a place matters only by its side of the share `p` of them.
  const { reaches, exceeds } = running.crossing(p);
  const byShare = valueAt(
    (index) => entry(where(index.lt(0), reaches, exceeds)),
    locate(lift(0), p),
  );
  if (invertsCdf(method)) {
    return byShare;
  }
  const counts = running.counts();
  const total = counts.take(sample.length - 1);
  const byCount = valueAt((index) => entry(counts.countUpTo(index)), locate(total, p));
  return where(total.lt(greatestCount()), byCount, byShare);
}
