import { lift, polynomial, where, type Expr, type Term } from '#kernels/formula/expr.js';

export type PowerMethod = 'box-cox' | 'yeo-johnson';

/** Below this a power's argument has no effect in float64, and could underflow in float32. */
const NEGLIGIBLE = 1e-20;
/** Within this relative gap from the pivot, differences are taken before logarithms. */
const NEAR = 0.5;
/** Enough for float64 where the argument is at most 1. */
const SLOPE_TERMS = 18;

/** `(exp(k d) - 1) / k`, which is `d` at `k = 0`. */
function power(k: Expr, d: Expr): Expr {
  const t = k.mul(d);
  // In two factors, since the exponential can overflow where the quotient does not.
  const half = t.mul(0.5).expm1();
  return where(k.eq(0).or(t.abs().lt(NEGLIGIBLE)), d, half.div(k).mul(half.add(2)));
}

function inversePower(k: Expr, y: Expr): Expr {
  const t = k.mul(y);
  const overflows = t.eq(Infinity);
  const logarithm = where(overflows, y.abs(), t)
    .log1p()
    .add(where(overflows, k.abs().log(), 0));
  return where(k.eq(0).or(t.abs().lt(NEGLIGIBLE)), y, logarithm.div(k));
}

/** The derivative of `power` in `k`, over `unit`: `d² (t eᵗ - eᵗ + 1) / t²` with `t = k d`. */
function powerSlope(k: Expr, d: Expr, unit: Expr): Expr {
  const t = k.mul(d);
  const coefficients: number[] = [];
  for (let j = 0, factorial = 2; j < SLOPE_TERMS; j++, factorial *= j + 2) {
    coefficients.push((j + 1) / factorial);
  }
  const closedForm = t.sub(1).mul(t.exp()).add(1).div(t.square());
  return where(t.abs().lt(1), polynomial(t, coefficients), closedForm).mul(d.div(unit)).mul(d);
}

function withSignOf(x: Expr, magnitude: Expr): Expr {
  return where(x.lt(0), magnitude.neg(), magnitude);
}

/** The value that a method maps to 0 with slope 1. With it as the pivot, a curve is the textbook one. */
export function neutralPivot(method: PowerMethod): number {
  return method === 'box-cox' ? 1 : 0;
}

/**
 * A power transform, shifted and scaled to be 0 at a pivot and to have slope 1 there on its
 * logarithmic scale: `log x` for Box-Cox, and `±log(1 + |x|)` for Yeo-Johnson. With the pivot amid
 * the data, it neither overflows nor rounds to a constant, as `(x ** λ - 1) / λ` does for years.
 */
export class PowerCurve {
  /** Yeo-Johnson for `-x` and `2 - λ` is the mirror image, so the pivot can be taken as positive. */
  private readonly side: Expr;
  /** What a gap from the pivot is relative to. */
  private readonly base: Expr;
  /** The pivot on the logarithmic scale. */
  private readonly level: Expr;
  private readonly crossesZero: boolean;

  /** `residual` is what rounding to float32 took from the pivot. */
  constructor(
    method: PowerMethod,
    private readonly pivot: Expr = lift(neutralPivot(method)),
    private readonly residual: Term = 0,
  ) {
    this.crossesZero = method === 'yeo-johnson';
    this.side = this.crossesZero ? where(pivot.lt(0), -1, 1) : lift(1);
    this.base = this.crossesZero ? pivot.abs().add(1) : pivot;
    this.level = this.toLevel(pivot.abs());
  }

  /** How far values lie above the pivot on the logarithmic scale. */
  distance(x: Expr): Expr {
    const mirrored = x.mul(this.side);
    const gap = x.sub(this.pivot).sub(this.residual).mul(this.side).div(this.base);
    const isNear = gap.abs().lt(NEAR).and(mirrored.ge(0));
    return where(isNear, gap.log1p(), this.toLevel(mirrored).sub(this.level)).mul(this.side);
  }

  /** The inverse of `distance`. */
  valueAt(distance: Expr): Expr {
    const mirrored = distance.mul(this.side);
    const level = this.level.add(mirrored);
    const isNear = mirrored.abs().lt(NEAR);
    const near = mirrored.expm1().mul(this.base).mul(this.side).add(this.residual).add(this.pivot);
    if (!this.crossesZero) {
      return where(isNear, near, level.exp());
    }
    const far = withSignOf(level, level.abs().expm1()).mul(this.side);
    return where(isNear.and(level.ge(0)), near, far);
  }

  /** The transform of the values at the given distances. */
  apply(distance: Expr, lambda: Expr): Expr {
    if (!this.crossesZero) {
      return power(lambda, distance);
    }
    const k = this.exponent(lambda);
    const [before, beyond] = this.splitAtZero(distance);
    const rest = k
      .mul(before)
      .exp()
      .mul(power(k.sub(2), beyond));
    return power(k, before)
      .add(where(beyond.lt(0), rest, 0))
      .mul(this.side);
  }

  /** The derivative of `apply` in `lambda`, over `unit`. */
  slope(distance: Expr, lambda: Expr, unit: Expr): Expr {
    if (!this.crossesZero) {
      return powerSlope(lambda, distance, unit);
    }
    const k = this.exponent(lambda);
    const [before, beyond] = this.splitAtZero(distance);
    const rest = power(k.sub(2), beyond)
      .div(unit)
      .mul(before)
      .add(powerSlope(k.sub(2), beyond, unit))
      .mul(k.mul(before).exp());
    return powerSlope(k, before, unit).add(where(beyond.lt(0), rest, 0));
  }

  /** The distances that `apply` maps to `y`; NaN outside its range. */
  invert(y: Expr, lambda: Expr): Expr {
    if (!this.crossesZero) {
      return inversePower(lambda, y);
    }
    const k = this.exponent(lambda);
    const mirrored = y.mul(this.side);
    const pastZero = mirrored.sub(power(k, this.level.neg()));
    const beyond = inversePower(k.sub(2), pastZero.mul(k.mul(this.level).exp()));
    return where(pastZero.lt(0), beyond.sub(this.level), inversePower(k, mirrored)).mul(this.side);
  }

  private toLevel(x: Expr): Expr {
    return this.crossesZero ? withSignOf(x, x.abs().log1p()) : x.log();
  }

  private exponent(lambda: Expr): Expr {
    return where(this.side.lt(0), lift(2).sub(lambda), lambda);
  }

  /** The mirrored distance on the pivot's side of zero, and the rest, where the exponent is 2 less. */
  private splitAtZero(distance: Expr): [before: Expr, beyond: Expr] {
    const mirrored = distance.mul(this.side);
    return [mirrored.atLeast(this.level.neg()), mirrored.add(this.level).atMost(0)];
  }
}
