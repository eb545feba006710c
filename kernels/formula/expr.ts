import type { Source } from '../storage.js';
import type { ElementwiseOp, Op, ReductionOp, RowOp } from './ops.js';

/** An expression, or a number that stands for one. */
export type Term = Expr | number;

/**
 * A matrix that is yet to be computed, one slice of the data to a row. Formulas are written once
 * with these methods, then run as fused WebAssembly or shader code with IEEE 754 semantics.
 *
 * A dimension of length 1 broadcasts. Comparisons give 1 or 0, and 0 when either side is NaN.
 */
export class Expr {
  constructor(
    readonly op: Op,
    readonly args: readonly Expr[],
    readonly rows: number,
    readonly cols: number,
    /** A leaf's number or position, or the `inner` of an output's layout. */
    readonly value: number = 0,
    readonly source?: Source,
  ) {}

  add(other: Term): Expr {
    return apply('add', this, other);
  }
  sub(other: Term): Expr {
    return apply('sub', this, other);
  }
  mul(other: Term): Expr {
    return apply('mul', this, other);
  }
  div(other: Term): Expr {
    return apply('div', this, other);
  }
  /** `x ** y`, with a relative error of about `|y log x|` roundings. */
  pow(exponent: Term): Expr {
    return apply('pow', this, exponent);
  }
  /** The smaller of two values; NaN if either is. */
  atMost(bound: Term): Expr {
    return apply('minimum', this, bound);
  }
  /** The larger of two values; NaN if either is. */
  atLeast(bound: Term): Expr {
    return apply('maximum', this, bound);
  }
  neg(): Expr {
    return apply('neg', this);
  }
  abs(): Expr {
    return apply('abs', this);
  }
  floor(): Expr {
    return apply('floor', this);
  }
  square(): Expr {
    return apply('mul', this, this);
  }
  reciprocal(): Expr {
    return apply('div', 1, this);
  }
  sqrt(): Expr {
    return apply('sqrt', this);
  }
  log(): Expr {
    return apply('log', this);
  }
  log1p(): Expr {
    return apply('log1p', this);
  }
  exp(): Expr {
    return apply('exp', this);
  }
  expm1(): Expr {
    return apply('expm1', this);
  }
  sin(): Expr {
    return apply('sin', this);
  }
  cos(): Expr {
    return apply('cos', this);
  }
  /** The angle of the point `(x, this)`. */
  atan2(x: Term): Expr {
    return apply('atan2', this, x);
  }

  lt(other: Term): Expr {
    return apply('lt', this, other);
  }
  le(other: Term): Expr {
    return apply('le', this, other);
  }
  gt(other: Term): Expr {
    return apply('lt', other, this);
  }
  ge(other: Term): Expr {
    return apply('le', other, this);
  }
  eq(other: Term): Expr {
    return apply('eq', this, other);
  }
  and(other: Term): Expr {
    return apply('and', this, other);
  }
  or(other: Term): Expr {
    return apply('or', this, other);
  }
  not(): Expr {
    return apply('not', this);
  }
  isNaN(): Expr {
    return this.eq(this).not();
  }
  isFinite(): Expr {
    return this.abs().lt(Infinity);
  }

  /** The same values, treated as constants by gradients. */
  detach(): Expr {
    return apply('detach', this);
  }

  /** Repeats a single column `cols` times. */
  widen(cols: number): Expr {
    return cols === this.cols
      ? this
      : new Expr('copy', [this], this.rows, joinLengths(this.cols, cols));
  }

  /** Each row's sum, accumulated in blocks so that long rows stay accurate. */
  sum(): Expr {
    return this.reduce('sum', 0);
  }
  /** Each row's least value, skipping NaN; Infinity if it has none. */
  min(): Expr {
    return this.reduce('min', Infinity);
  }
  /** Each row's greatest value, skipping NaN; -Infinity if it has none. */
  max(): Expr {
    return this.reduce('max', -Infinity);
  }

  /** Each row in ascending order, NaN last. */
  sort(): Expr {
    return this.cols <= 1 ? this : alongRows('sort', this.cols, this);
  }
  /** The columns that put each row in ascending order: stable, NaN last. */
  argsort(): Expr {
    return alongRows('argsort', this.cols, this);
  }
  /** Each row's running total. */
  cumsum(): Expr {
    return this.cols <= 1 ? this : alongRows('cumsum', this.cols, this);
  }

  /** Each row's values at the given columns, which are clamped to the row; NaN at a NaN column. */
  take(columns: Term): Expr {
    const at = lift(columns);
    return this.cols === 0 ? lift(NaN).widen(at.cols) : alongRows('take', at.cols, this, at);
  }

  /** For sorted rows, how many entries are less than each of `values`; 0 for NaN. */
  countBelow(values: Term): Expr {
    return this.search('countBelow', lift(values));
  }
  /** For sorted rows, how many entries are less than or equal to each of `values`; 0 for NaN. */
  countUpTo(values: Term): Expr {
    return this.search('countUpTo', lift(values));
  }

  /** For sorted rows, each entry's rank from 1. Equal entries share the mean of theirs; NaNs do not. */
  midranks(): Expr {
    return this.cols <= 1 ? lift(1).widen(this.cols) : alongRows('midranks', this.cols, this);
  }

  /** For rows of whole numbers from 0 to `cols - 1`, how many earlier entries exceed each entry. */
  inversions(): Expr {
    return this.cols <= 1 ? lift(0).widen(this.cols) : alongRows('inversions', this.cols, this);
  }

  /** Each row followed by the same row of `other`. */
  concat(other: Expr): Expr {
    if (this.cols === 0 || other.cols === 0) {
      return this.cols === 0 ? other : this;
    }
    return alongRows('concat', this.cols + other.cols, this, other);
  }

  // Empty rows are settled here, because a device cannot bind an empty array.
  private reduce(op: ReductionOp, ofNothing: number): Expr {
    return this.cols === 0 ? lift(ofNothing) : new Expr(op, [this], this.rows, 1);
  }

  private search(op: RowOp, values: Expr): Expr {
    return this.cols === 0 ? lift(0).widen(values.cols) : alongRows(op, values.cols, this, values);
  }
}

function joinLengths(a: number, b: number): number {
  if (a !== b && a !== 1 && b !== 1) {
    throw new RangeError(`lengths ${a} and ${b} do not broadcast`);
  }
  return a === 1 ? b : a;
}

function alongRows(op: RowOp, cols: number, ...args: Expr[]): Expr {
  const rows = args.reduce((joined, arg) => joinLengths(joined, arg.rows), 1);
  return new Expr(op, args, rows, cols);
}

export function apply(op: ElementwiseOp, ...terms: Term[]): Expr {
  const args = terms.map(lift);
  let rows = 1;
  let cols = 1;
  for (const arg of args) {
    rows = joinLengths(rows, arg.rows);
    cols = joinLengths(cols, arg.cols);
  }
  return new Expr(op, args, rows, cols);
}

/** Numbers other than 0 and 1 reach the compiled code as parameters, so one program serves them all. */
export function lift(term: Term): Expr {
  if (typeof term !== 'number') {
    return term;
  }
  return new Expr(Object.is(term, 0) || term === 1 ? 'constant' : 'scalar', [], 1, 1, term);
}

export function input(source: Source): Expr {
  return new Expr('input', [], source.rows, source.cols, 0, source);
}

/** Values from the host as one row, which every slice shares. */
export function sharedRow(values: ArrayLike<number>): Expr {
  const data = Float64Array.from(values);
  return input({ rows: 1, cols: data.length, inner: 1, load: () => data });
}

/** The row `0, 1, …, cols - 1`. In float32 it is exact up to 2^24. */
export function columns(cols: number): Expr {
  return cols === 1 ? lift(0) : new Expr('column', [], 1, cols);
}

/** The argument at `position` of a formula whose data the kernel supplies. */
export function operand(position: number): Expr {
  return new Expr('operand', [], 1, 1, position);
}

/** `ifTrue` where `condition` is not zero, else `ifFalse`. The other branch may be NaN. */
export function where(condition: Term, ifTrue: Term, ifFalse: Term): Expr {
  return apply('where', condition, ifTrue, ifFalse);
}

/** `c[0] + c[1] x + c[2] x² + …` by Horner's rule. */
export function polynomial(x: Expr, coefficients: readonly Term[]): Expr {
  return coefficients.map(lift).reduceRight((tail, coefficient) => tail.mul(x).add(coefficient));
}
