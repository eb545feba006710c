import type { PairFormula } from '#kernels/contracts/pairwise.js';
import type { Expr } from '#kernels/formula/expr.js';

export interface MetricDefinition extends PairFormula {
  /** Transforms each row once, before the pairs are formed. `w` is the row of weights, if any. */
  prepare?(rows: Expr, w?: Expr): Expr;
  /** Whether only the ratios of the weights matter. */
  readonly ignoresScaleOfWeights?: boolean;
}

/** What a metric's formula may depend on, besides the rows and their weights. */
export interface MetricContext {
  readonly dims: number;
  readonly weighted: boolean;
  readonly p: number;
}

export type Define = (context: MetricContext) => MetricDefinition;

/** A coordinate's term, times its weight where there are weights. */
export function weigh({ weighted }: MetricContext, term: Expr, w: Expr): Expr {
  return weighted ? term.mul(w) : term;
}
