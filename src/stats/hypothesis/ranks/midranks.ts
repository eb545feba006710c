import { columns, type Expr } from '../../../../kernels/formula/expr.js';
import { Sample } from '../../../core/sample.js';

/** The ranks of a sample, from 1, with tied entries sharing the mean of theirs. */
export class Midranks {
  /** The entries that count, in ascending order. */
  readonly sorted: Sample;
  /** The rank of each sorted entry. */
  readonly inOrder: Expr;

  constructor(readonly sample: Sample) {
    const values = sample.sorted();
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
