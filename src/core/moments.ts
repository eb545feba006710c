import { lift, where, type Expr, type Term } from '#kernels/formula/expr.js';
import { Centred } from './centred.js';
import type { Sample } from './sample.js';
import { shrinkageFor } from './scaling.js';

const MAX_MEAN_OVER_RANGE = 4;

/** `x ** n` for a whole `n ≥ 0`, by repeated squaring, which is faster and closer than `pow`. */
export function wholePower(x: Expr, n: number): Expr {
  if (n <= 1) {
    return n === 0 ? lift(1) : x;
  }
  const even = wholePower(x, Math.floor(n / 2)).square();
  return n % 2 === 0 ? even : even.mul(x);
}

/** A value that is safe to subtract from data and add back. */
export function finiteOrZero(x: Expr): Expr {
  return where(x.isFinite(), x, 0);
}

/** `x - constant`, with the digits of the constant that float32 would drop. */
export function subtractExactly(x: Expr, constant: number): Expr {
  const head = Math.fround(constant);
  return Number.isFinite(head) ? x.sub(head).sub(constant - head) : x.sub(constant);
}

/** The mean, exact for a constant slice and accurate under a large offset. Weights are of order 1. */
export function meanOf(sample: Sample, weights?: Expr): Expr {
  const [min, max] = [sample.min(), sample.max()];
  const rough = sample.mean(sample.values, weights);
  const origin = finiteOrZero(rough.atLeast(min).atMost(max)).detach();
  const shrinkage = shrinkageFor(max.atLeast(min.neg()));
  const start = origin.mul(shrinkage);
  const shifted = sample.values.mul(shrinkage).sub(start);
  if (weights) {
    return start.add(sample.mean(shifted, weights)).div(shrinkage);
  }
  // A second pass gains digits only where the values lie close together, or their sum overflows.
  const isInside = rough.gt(min).and(rough.lt(max));
  const isRough = isInside.and(max.sub(min).mul(MAX_MEAN_OVER_RANGE).gt(rough.abs())).not();
  const refined = start.add(sample.sumIf(isRough, shifted).div(sample.count)).div(shrinkage);
  return where(isRough, refined, rough);
}

/** `Σ (x - mean)² / (n - ddof)`; NaN unless `n > ddof`. */
export function varianceOf(sample: Sample, ddof: Term): Expr {
  const centred = new Centred(sample);
  return centred.unitVariance(ddof).mul(centred.scale).mul(centred.scale);
}

export function stdOf(sample: Sample, ddof: Term): Expr {
  return new Centred(sample).std(ddof);
}

/** The standard error of the mean, `std / √n`. */
export function semOf(sample: Sample, ddof: Term): Expr {
  return stdOf(sample, ddof).div(sample.count.sqrt());
}

/** A central moment in units of `centred.scale ** order`. */
export function unitMoment(centred: Centred, order: number): Expr {
  return centred.sample.mean(wholePower(centred.deviations, order));
}

/** `Σ (x - mean) ** order / n`, for a whole order. */
export function centralMomentOf(sample: Sample, order: number): Expr {
  const centred = new Centred(sample);
  return timesPower(unitMoment(centred, order), centred.scale, order);
}

/** `x * scale ** order`, in two factors, since the power can overflow where the product does not. */
export function timesPower(x: Expr, scale: Expr, order: number): Expr {
  const half = Math.floor(order / 2);
  return where(x.eq(0), 0, x.mul(wholePower(scale, half)).mul(wholePower(scale, order - half)));
}

/** `m₃ / m₂^1.5`, or without `bias` the adjusted G₁ where `n > 2`. NaN for a constant slice. */
export function skewnessOf(sample: Sample, bias = true): Expr {
  const centred = new Centred(sample);
  const m2 = unitMoment(centred, 2);
  const g1 = unitMoment(centred, 3).div(m2.mul(m2.sqrt()));
  if (bias) {
    return g1;
  }
  const n = sample.count;
  return where(n.gt(2), g1.mul(n.mul(n.sub(1)).sqrt()).div(n.sub(2)), g1);
}

/** `m₄ / m₂² - 3`, or without `bias` the adjusted G₂ where `n > 3`. NaN for a constant slice. */
export function excessKurtosisOf(sample: Sample, bias = true): Expr {
  const centred = new Centred(sample);
  const g2 = unitMoment(centred, 4).div(unitMoment(centred, 2).square()).sub(3);
  if (bias) {
    return g2;
  }
  const n = sample.count;
  const factor = n.sub(1).div(n.sub(2).mul(n.sub(3)));
  return where(n.gt(3), g2.mul(n.add(1)).add(6).mul(factor), g2);
}

/** The least value; NaN for an empty slice. */
export function minOf(sample: Sample): Expr {
  return where(sample.count.gt(0), sample.min(), NaN);
}

/** The greatest value; NaN for an empty slice. */
export function maxOf(sample: Sample): Expr {
  return where(sample.count.gt(0), sample.max(), NaN);
}

/**
 * The logarithms of a sample less that of its least value, which keeps the digits of values that
 * lie close together. All are NaN if a value is not positive.
 */
export function logRatios(sample: Sample): Sample {
  const least = where(sample.min().gt(0), sample.min(), NaN);
  const excess = sample.values.sub(least).div(least);
  return sample.with(
    where(excess.isFinite(), excess.log1p(), sample.values.log().sub(least.log())),
  );
}
