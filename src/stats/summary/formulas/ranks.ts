import { columns, type Expr } from '#kernels/formula/expr.js';
import { Sample } from '#core/sample.js';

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

  /** Ranks among the distinct values. */
  dense(): Expr {
    const position = columns(this.sample.length);
    const previous = this.sorted.take(position.sub(1));
    return this.sorted.gt(previous).cumsum().take(this.below).add(1);
  }
}

/** The ranks of a sample, from 1, with tied entries sharing the mean of theirs. */
export class Midranks {
  /** The entries that count, in ascending order. */
  readonly sorted: Sample;
  /** The rank of each sorted entry. */
  readonly inOrder: Expr;

  /** Pass the sorted `values` if they can be had without a sort. */
  constructor(
    readonly sample: Sample,
    values = sample.sorted(),
  ) {
    this.sorted = new Sample(values, sample.included && values.eq(values));
    this.inOrder = values.midranks();
  }

  /** The ranks of values that occur in the sample; those of any others are arbitrary. */
  of(values: Expr): Expr {
    return this.inOrder.take(this.sorted.values.countBelow(values));
  }

  /** Ranks less their mean. */
  centre(ranks: Expr): Expr {
    return ranks.sub(this.sample.count.add(1).mul(0.5));
  }

  /** The sum of the squared centred ranks. It allows for ties, and is exactly 0 if all are tied. */
  spread(): Expr {
    return this.sorted.sum(this.centre(this.inOrder).square());
  }

  /** `Σ (t³ - t) / 12` over the groups of `t` tied entries among `part` of the sorted ones. */
  tieTerm(part: Sample = this.sorted): Expr {
    return part.sum(this.inOrder.sub(columns(part.length).add(1)).square());
  }
}

export function ranksOf(sample: Sample, method: RankMethod = 'average'): Expr {
  const ranking = new Ranking(sample);
  switch (method) {
    case 'average':
      return new Midranks(sample).of(sample.values);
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
