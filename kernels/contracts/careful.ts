// The powers in a norm leave the range of a type long before the norm does. So a metric may have a
// slower form that sums them relative to the greatest, for the pairs whose distance is not trusted.
import type { Expr } from '../formula/expr.js';
import type { Precision } from '../storage.js';

export interface CarefulFormula {
  /** The ordinary terms are this power of the differences, which is above 1. */
  readonly power: number;
  /** The distance is this root of their sum. */
  readonly root: number;
  /** A coordinate's difference, with its weight, before the power. */
  size(u: Expr, v: Expr, w: Expr): Expr;
  /** `greatest` is the greatest size in the pair that is not NaN, or 0. */
  term(size: Expr, greatest: Expr): Expr;
  finish(total: Expr, greatest: Expr): Expr;
}

/** From these sums on, terms that vanished do not matter. A GPU loses all the subnormal ones. */
export const LEAST_SUM: Record<Precision | 'gpu', number> = {
  float64: 2 ** -1000,
  float32: 2 ** -118,
  gpu: 2 ** -90,
};

/** The least ordinary distance to trust, given the greatest weight. No infinite one is trusted. */
export function leastTrusted({ root }: CarefulFormula, leastSum: number, heaviest = 1): number {
  return (leastSum * Math.max(heaviest, 1)) ** (1 / root);
}

/** The distance between each row of `u` and the same row of `v`. */
export function carefulDistance(careful: CarefulFormula, u: Expr, v: Expr, w: Expr): Expr {
  const sizes = careful.size(u, v, w);
  const greatest = sizes.max().atLeast(0);
  return careful.finish(careful.term(sizes, greatest).sum(), greatest);
}
