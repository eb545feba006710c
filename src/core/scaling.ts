// Units that keep the intermediate values of a formula within the range of its type.
import { apply, lift, where, type Expr } from '#kernels/formula/expr.js';

/** No array has this many entries, so values this far below the greatest float add up safely. */
const HEADROOM = 2 ** 32;

/** One number where a formula runs in float32, and another where it runs in float64. */
export function byPrecision(float32: number, float64: number): Expr {
  // This is zero in float32.
  return where(lift(2 ** -1022).gt(0), float64, float32);
}

/** The nearest value that is normal and has a normal reciprocal. A GPU flushes any other to zero. */
export function invertible(magnitude: Expr): Expr {
  return magnitude.atLeast(byPrecision(2 ** -126, 2 ** -1022)).atMost(greatestUnit());
}

function greatestUnit(): Expr {
  return byPrecision(2 ** 126, 2 ** 1022);
}

/** A power of two near a magnitude, so that scaling by it rounds nothing; 1 for 0, infinity and NaN. */
export function unitOf(magnitude: Expr): Expr {
  const usable = where(magnitude.gt(0).and(magnitude.lt(Infinity)), invertible(magnitude), 1);
  return apply('pow2', apply('exponent', usable)).detach();
}

/** A factor under which sums of values up to a magnitude stay finite. It is 1 for all but the greatest. */
export function shrinkageFor(magnitude: Expr): Expr {
  return where(magnitude.mul(HEADROOM).lt(greatestUnit()), 1, 1 / HEADROOM).detach();
}

/** The square root of each row's sum of squares, also where the squares would leave the range. */
export function euclideanNorm(terms: Expr): Expr {
  const unit = unitOf(terms.abs().max());
  return terms.div(unit).square().sum().sqrt().mul(unit);
}

/** As `unitOf`, for a number. */
export function unitNear(magnitude: number): number {
  const exponent = Math.floor(Math.log2(magnitude));
  return Number.isFinite(exponent) ? 2 ** Math.min(Math.max(exponent, -1022), 1022) : 1;
}

/** Each row times a power of two that brings its greatest magnitude to within a factor `limit` of 1. */
export function moderated(rows: Expr, limit: number): Expr {
  const unit = unitOf(rows.abs().max());
  return rows.div(unit.div(unit.atLeast(1 / limit).atMost(limit)));
}
