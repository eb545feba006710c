import { lift, type Expr } from '#kernels/formula/expr.js';
import type { Sample } from '#core/sample.js';

/** The running total of the weights, in the order of `sample.sorted()`. */
export function runningWeight(sample: Sample, weights: Expr): Expr {
  return sample.fill(0, weights).take(sample.fill(NaN).argsort()).cumsum();
}

/** The share of each slice, by count or by weight, that is at or below each of `points`. */
export function empiricalCdf(sample: Sample, points: Expr, weights?: Expr): Expr {
  const upTo = sample.sorted().countUpTo(points);
  if (!weights) {
    return upTo.div(sample.count);
  }
  const running = lift(0).concat(runningWeight(sample, weights));
  return running.take(upTo).div(running.take(sample.count));
}
