import { lift, operand, type Expr } from '../formula/expr.js';
import { trace, type Formula } from '../formula/trace.js';
import type { Floats } from '../storage.js';
import type { CarefulFormula } from './careful.js';
import { condensedRowStart } from './condensed.js';

/** A distance: terms per coordinate, how they combine over the coordinates, and a last step. */
export interface PairFormula {
  /** `w` is the coordinate's weight, or 1 where there are no weights. */
  terms(u: Expr, v: Expr, w: Expr): Expr[];
  /** Each term is summed unless this says otherwise. `max` starts from 0 and skips NaN. */
  readonly combine?: 'sum' | 'max';
  finish(...totals: Expr[]): Expr;
  /** For the pairs whose terms leave the range of the type. */
  readonly careful?: CarefulFormula;
}

/** A `PairFormula` as code. The operands of `terms` are u, v and w; those of `finish` the totals. */
export interface Metric {
  readonly terms: Formula;
  readonly combine: 'sum' | 'max';
  readonly finish: Formula;
  readonly weighted: boolean;
  /** The CPU engines ignore this, and `kernels/ops` corrects their results by it. */
  readonly careful?: CarefulFormula;
  readonly parameters: readonly number[];
  readonly signature: string;
}

/**
 * Distances from rows `rowStart` up to `rowEnd` of `a` to the rows of `b`, for each of `batch` pairs
 * of matrices. The kernel's inputs are `a`, `b` and, for a weighted metric, `dims` weights.
 */
export interface PairwiseJob {
  readonly metric: Metric;
  readonly batch: number;
  readonly aRows: number;
  readonly bRows: number;
  readonly dims: number;
  readonly rowStart: number;
  readonly rowEnd: number;
  /** `a` is `b`, and each row is paired only with the later ones. */
  readonly condensed: boolean;
  /** The result is a whole square that equals its transpose, so an engine may compute half. */
  readonly symmetric?: boolean;
  /** Where a CPU kernel is to write, which saves it a new array. */
  readonly into?: Floats;
}

export function toMetric(formula: PairFormula, weighted: boolean): Metric {
  const terms = formula.terms(operand(0), operand(1), weighted ? operand(2) : lift(1));
  const finish = formula.finish(...terms.map((_, position) => operand(position)));
  const { nodes, results, parameters, signature } = trace([finish, ...terms]);
  const combine = formula.combine ?? 'sum';
  return {
    terms: { nodes, results: results.slice(1) },
    finish: { nodes, results: results.slice(0, 1) },
    combine,
    weighted,
    careful: formula.careful,
    parameters,
    signature: `${combine} ${weighted} ${signature}`,
  };
}

/** Where a row's distances begin in the output for one pair of matrices. */
export function outputOffset(job: PairwiseJob, row: number): number {
  return job.condensed
    ? condensedRowStart(job.bRows, row) - condensedRowStart(job.bRows, job.rowStart)
    : (row - job.rowStart) * job.bRows;
}

/** How many coordinates to sum before adding to the total; about √dims keeps both sums short. */
export function summationBlock(dims: number): number {
  return Math.max(128, Math.ceil(Math.sqrt(dims)));
}
