import { operand, type Expr } from '../formula/expr.js';
import { trace, type Formula } from '../formula/trace.js';
import type { Metric } from './pairwise.js';

/** Positions are held as floats, and float32 counts exactly up to here. */
export const MAX_CANDIDATES = 2 ** 24;

/** Adjusts each distance by a few numbers, the tags, that come with either row. */
export interface RankingFormula {
  readonly tags: number;
  /** NaN rules the pair out. */
  adjust(distance: Expr, aTags: Expr[], bTags: Expr[]): Expr;
  /** No distance above this is adjusted to `least` or below. By default it is `least` itself. */
  horizon?(least: Expr, aTags: Expr[]): Expr;
}

/** A `RankingFormula` as code. The operands are the arguments of its functions, in order. */
export interface Ranking {
  readonly tags: number;
  readonly adjust: Formula;
  readonly horizon: Formula;
  readonly formula: RankingFormula;
  readonly signature: string;
}

/**
 * For each row of `a`, the `k` nearest rows of `b`, with `k` from 1 to `bRows`: in ascending order of
 * distance, NaN last, and the lowest index first among equals.
 *
 * The kernel's inputs are `a`, `b`, the weights of a weighted metric and, with a ranking, the tags of
 * `a` and of `b`. Its outputs are the indices and the distances, both `[aRows, k]`.
 */
export interface NearestJob {
  readonly metric: Metric;
  readonly aRows: number;
  readonly bRows: number;
  readonly dims: number;
  readonly k: number;
  /** Only for `k` 1. It may see the distance before the root that `deferRoot` puts off. */
  readonly ranking?: Ranking;
  /**
   * Only for `k` 1 and squared Euclidean distances without a careful form. Each coordinate is stored as an anchor followed by
   * an offset, which are subtracted separately, so that rows far from the origin lose no digits.
   */
  readonly split?: boolean;
}

export function toRanking(formula: RankingFormula): Ranking {
  const { tags } = formula;
  const [aTags, bTags] = [1, 1 + tags].map((first) =>
    Array.from({ length: tags }, (_, i) => operand(first + i)),
  );
  const adjusted = formula.adjust(operand(0), aTags, bTags);
  const horizon = formula.horizon?.(operand(0), aTags) ?? operand(0);
  const { nodes, results, signature } = trace([adjusted, horizon], 'constant');
  return {
    tags,
    adjust: { nodes, results: results.slice(0, 1) },
    horizon: { nodes, results: results.slice(1) },
    formula,
    signature: `${tags} ${signature}`,
  };
}

/** How many values a row of `a` or `b` takes. */
export function rowLength({ dims, split }: NearestJob): number {
  return split ? 2 * dims : dims;
}

/**
 * A final square root does not change the order, so only the winners need it. Weights could make a
 * total negative, and then the root has to turn it into NaN first.
 */
export function deferRoot(metric: Metric): { metric: Metric; root: boolean } {
  const { nodes, results } = metric.finish;
  const last = nodes[results[0]];
  if (last.op !== 'sqrt' || metric.weighted) {
    return { metric, root: false };
  }
  const finish = { nodes, results: last.args };
  return { metric: { ...metric, finish, signature: `squared ${metric.signature}` }, root: true };
}

/** The order of neighbours: whether distance `x` at index `i` comes before `y` at `j`. */
export function precedes(x: number, i: number, y: number, j: number): boolean {
  if (Number.isNaN(y)) {
    return !Number.isNaN(x) || i < j;
  }
  return x < y || (x === y && i < j);
}
