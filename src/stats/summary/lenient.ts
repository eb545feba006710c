import type { Expr } from '#kernels/formula/expr.js';
import { Batch } from '#core/batch.js';

/**
 * A batch in which a NaN does not spoil its whole slice under `nanPolicy: 'propagate'`. It is for
 * the functions that give NaN a meaning of their own, or confine it to one entry of the result.
 */
export class LenientBatch extends Batch {
  override propagate(expr: Expr): Expr {
    return expr;
  }
}
