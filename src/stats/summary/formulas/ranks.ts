import { columns, type Expr } from '../../../../kernels/formula/expr.js';
import type { Sample } from '../../../core/sample.js';

export const RANK_METHODS = ['average', 'min', 'max', 'dense', 'ordinal'] as const;
export type RankMethod = (typeof RANK_METHODS)[number];

/**
 * Where values fall among the entries of a sample that count. Ranks start from 1, and are arbitrary
 * at the entries that do not count.
 */
export class Ranking {
  readonly sorted: Expr;
  /** How many entries are less than each value. */
  readonly below: Expr;
  /** How many entries are less than or equal to each value. */
  readonly upTo: Expr;

  /** `values` are the sample's own by default; pass one group's to rank it in a pooled sample. */
  constructor(
    readonly sample: Sample,
    values: Expr = sample.values,
  ) {
    this.sorted = sample.sorted();
    this.below = this.sorted.countBelow(values);
    this.upTo = this.sorted.countUpTo(values);
  }

  /** How many entries equal each value. */
  get ties(): Expr {
    return this.upTo.sub(this.below);
  }

  /** Tied values share the mean of their ranks. */
  average(): Expr {
    return this.below.add(this.upTo).add(1).mul(0.5);
  }

  /** Ranks among the distinct values. */
  dense(): Expr {
    const position = columns(this.sample.length);
    const previous = this.sorted.take(position.sub(1));
    return this.sorted.gt(previous).cumsum().take(this.below).add(1);
  }

  /** `Σ (t³ - t)` over the groups of `t` tied entries, if the values are the sample's own. */
  tieSum(): Expr {
    return this.sample.sum(this.ties.square().sub(1));
  }
}

export function ranksOf(sample: Sample, method: RankMethod = 'average'): Expr {
  const ranking = new Ranking(sample);
  switch (method) {
    case 'average':
      return ranking.average();
    case 'min':
      return ranking.below.add(1);
    case 'max':
      return ranking.upTo;
    case 'dense':
      return ranking.dense();
    case 'ordinal':
      // Sorting a permutation inverts it.
      return sample.fill(NaN).argsort().argsort().add(1);
  }
}
