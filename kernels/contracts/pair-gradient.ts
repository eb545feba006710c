import { operand, type Expr } from '../formula/expr.js';
import { trace, type Trace } from '../formula/trace.js';

/**
 * `out[i][k] = Σⱼ factor(i, j) slope(own[i][k], other[j][k])`, for each of `batch` pairs of matrices.
 * This is the gradient of a sum over coordinates, with nothing stored for a pair but its factor. The
 * kernel's inputs are `own`, `other` and the factors.
 */
export interface PairGradientJob {
  /** Its operands are u, v and the factor. */
  readonly term: Trace;
  readonly batch: number;
  readonly ownRows: number;
  readonly otherRows: number;
  readonly dims: number;
  /** The factors are `[ownRows, otherRows]`, or the transpose of that, or a condensed vector. */
  readonly layout: 'rows' | 'columns' | 'condensed';
}

export function toGradientTerm(slope: (u: Expr, v: Expr) => Expr): Trace {
  return trace([slope(operand(0), operand(1)).mul(operand(2))], 'constant');
}
