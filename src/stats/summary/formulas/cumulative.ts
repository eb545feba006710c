import { columns, lift, type Expr } from '#kernels/formula/expr.js';
import type { Sample } from '#core/sample.js';
import { relativeWeights } from './weights.js';

/** The weights in the order of `sample.sorted()`, and 0 for the entries that do not count. */
export function sortedWeights(sample: Sample, weights: Expr): Expr {
  return sample.fill(0, weights).take(sample.fill(NaN).argsort());
}

/**
 * The shares of each slice, by count or by weight, that are at or below each of `points`, and above
 * it. Each is summed from its own end, so a small one keeps its digits.
 */
export function sharesAround(
  sample: Sample,
  points: Expr,
  weights?: Expr,
): { below: Expr; above: Expr } {
  const { count, length } = sample;
  const upTo = sample.sorted().countUpTo(points);
  if (!weights) {
    return { below: upTo.div(count), above: count.sub(upTo).div(count) };
  }
  const ascending = sortedWeights(sample, relativeWeights(sample, weights));
  const descending = ascending.take(lift(length - 1).sub(columns(length)));
  function shareOfFirst(row: Expr, entries: Expr): Expr {
    const running = lift(0).concat(row.cumsum());
    return running.take(entries).div(running.take(length));
  }
  return {
    below: shareOfFirst(ascending, upTo),
    above: shareOfFirst(descending, lift(length).sub(upTo)),
  };
}
