import { where, type Expr, type Term } from '#kernels/formula/expr.js';
import type { Sample } from './sample.js';
import { invertible } from './scaling.js';

/**
 * A sample as `origin + scale (offset + deviations)`, from which moments are accurate even in
 * float32: `origin` removes a large offset exactly, `offset` is what rounding left of the mean, and
 * `scale` keeps powers of the deviations in range. A constant slice has deviations of exactly zero.
 */
export class Centred {
  readonly origin: Expr;
  readonly scale: Expr;
  readonly offset: Expr;
  /** From the mean, in units of `scale`. */
  readonly deviations: Expr;

  constructor(readonly sample: Sample) {
    const [min, max] = [sample.min(), sample.max()];
    const reachFrom = (point: Expr): Expr => max.sub(point).atLeast(point.sub(min));
    const rough = sample.mean().atLeast(min).atMost(max);
    // Near the greatest float, the sum or a distance from the mean can overflow.
    const middle = min.mul(0.5).add(max.mul(0.5));
    this.origin = where(reachFrom(rough).isFinite(), rough, middle).detach();
    const reach = reachFrom(this.origin);
    this.scale = where(reach.eq(0), 1, invertible(reach)).detach();
    const shifted = this.inUnits(sample.values);
    this.offset = sample.mean(shifted);
    this.deviations = shifted.sub(this.offset);
  }

  /** How far other values lie from this sample's mean, in units of `scale`. */
  deviationsOf(values: Expr): Expr {
    return this.inUnits(values).sub(this.offset);
  }

  mean(): Expr {
    return where(
      this.origin.isFinite(),
      this.origin.add(this.offset.mul(this.scale)),
      this.sample.mean(),
    );
  }

  /** The variance in units of `scale` squared; NaN unless the count exceeds `ddof`. */
  unitVariance(ddof: Term, sumOfSquares: Expr = this.sumOfSquares()): Expr {
    const freedom = this.sample.count.sub(ddof);
    return where(freedom.gt(0), sumOfSquares.div(freedom), NaN);
  }

  std(ddof: Term): Expr {
    return this.unitVariance(ddof).sqrt().mul(this.scale);
  }

  /**
   * The squares about `origin` come in the same pass as `offset`. Another pass is needed only where
   * the correction for it would cancel, as when the values differ in their last digits alone.
   */
  private sumOfSquares(): Expr {
    const { sample, offset } = this;
    const correction = offset.square().mul(sample.count);
    const quick = sample.sum(this.inUnits(sample.values).square()).sub(correction);
    const cancels = correction.gt(quick).detach();
    return where(cancels, sample.sumIf(cancels, this.deviations.square()), quick);
  }

  private inUnits(values: Expr): Expr {
    return values.sub(this.origin).mul(this.scale.reciprocal());
  }
}
