import { lift, sharedRow, where, type Expr, type Term } from '#kernels/formula/expr.js';

/**
 * The slices of one sample, a row each, with the entries that count. Its reductions skip the rest,
 * so a formula need not know about masks, omitted NaNs or limits.
 */
export class Sample {
  constructor(
    readonly values: Expr,
    /** Absent when every entry counts. */
    readonly included?: Expr,
  ) {}

  /** The length of a slice, with the entries that do not count. */
  get length(): number {
    return this.values.cols;
  }

  get count(): Expr {
    return this.included ? this.included.widen(this.length).sum() : lift(this.length);
  }

  /** Other values at the same entries. */
  with(values: Term): Sample {
    return new Sample(lift(values).widen(this.length), this.included);
  }

  /** Only the entries that also meet a condition. */
  keep(condition: Expr): Sample {
    return new Sample(this.values, this.included?.and(condition) ?? condition);
  }

  /** `term` at the entries that count, and `filler` at the others. */
  fill(filler: Term, term: Term = this.values): Expr {
    return (this.included ? where(this.included, term, filler) : lift(term)).widen(this.length);
  }

  sum(term: Term = this.values): Expr {
    return this.fill(0, term).sum();
  }

  /** The sum for the slices that meet a condition, and 0 for the rest, which an engine may skip. */
  sumIf(condition: Expr, term: Term): Expr {
    return where(condition, this.fill(0, term), 0).sum();
  }

  mean(term: Term = this.values, weights?: Expr): Expr {
    return weights
      ? this.sum(weights.mul(term)).div(this.sum(weights))
      : this.sum(term).div(this.count);
  }

  min(term: Term = this.values): Expr {
    return this.fill(NaN, term).min();
  }

  max(term: Term = this.values): Expr {
    return this.fill(NaN, term).max();
  }

  any(condition: Expr): Expr {
    return this.sum(condition).gt(0);
  }

  /** The entries that count in ascending order, then NaN. */
  sorted(): Expr {
    return this.fill(NaN).sort();
  }

  /**
   * A function of each slice's count, worked out in float64 on the host. Use it for positions such
   * as `floor(0.29 n)`, which float32 would sometimes round to another entry.
   */
  byCount(compute: (count: number) => number): Expr {
    if (!this.included) {
      return lift(compute(this.length));
    }
    return sharedRow(new Float64Array(this.length + 1).map((_, count) => compute(count))).take(
      this.count,
    );
  }
}
