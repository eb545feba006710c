// WebAssembly has no vector form of these functions, and a shader's own are loose and undefined at
// the edges (log 0 is -88 on some devices). So each is a range reduction and a Taylor series here.
import type { Precision } from '../storage.js';
import { apply, lift, polynomial, where, type Expr } from './expr.js';
import type { ElementaryOp } from './ops.js';

interface Format {
  readonly digits: number;
  readonly minNormal: number;
  /** Beyond this, `exp` is zero or infinite. */
  readonly expRange: number;
  /** Series lengths that reach full precision on the reduced ranges. */
  readonly terms: { atanh: number; exp: number; trig: number; atan: number };
  /** Constants in parts; all but the last are short, so their whole multiples are exact. */
  readonly ln2: readonly number[];
  readonly halfPi: readonly number[];
}

const FORMATS: Record<Precision, Format> = {
  float32: {
    digits: 24,
    minNormal: 2 ** -126,
    expRange: 110,
    terms: { atanh: 5, exp: 7, trig: 5, atan: 9 },
    ln2: [355 / 512, Math.LN2 - 355 / 512],
    halfPi: [201 / 2 ** 7, 127 / 2 ** 18, -43 / 2 ** 26, 9.920935796805404e-10],
  },
  float64: {
    digits: 53,
    minNormal: 2 ** -1022,
    expRange: 760,
    terms: { atanh: 10, exp: 13, trig: 9, atan: 20 },
    ln2: [2977044472 / 2 ** 32, -4.2009150726810846e-11],
    halfPi: [1647099 / 2 ** 20, 690310 / 2 ** 41, -761574 / 2 ** 62, 8.333742918520879e-20],
  },
};

function series(x: Expr, terms: number, coefficient: (k: number) => number): Expr {
  return polynomial(
    x,
    Array.from({ length: terms }, (_, k) => coefficient(k)),
  );
}

function factorial(n: number): number {
  return n <= 1 ? 1 : n * factorial(n - 1);
}

function nearestInteger(x: Expr): Expr {
  return x.add(0.5).floor();
}

function subtractMultiple(x: Expr, multiple: Expr, parts: readonly number[]): Expr {
  return parts.reduce((rest, part) => rest.sub(multiple.mul(part)), x);
}

function isOdd(n: Expr): Expr {
  return n.sub(n.mul(0.5).floor().mul(2)).eq(1);
}

/** `log(1 + f)` for `1 + f` between √½ and √2, as `2 atanh(f / (2 + f))`. */
function logNearOne(f: Expr, format: Format): Expr {
  const s = f.div(f.add(2));
  return s.mul(series(s.square(), format.terms.atanh, (k) => 2 / (2 * k + 1)));
}

/** A positive finite `x` as a mantissa in [1, 2) and an exponent. */
function decompose(x: Expr, format: Format): [mantissa: Expr, exponent: Expr] {
  const subnormal = x.lt(format.minNormal);
  const normal = where(subnormal, x.mul(2 ** format.digits), x);
  return [
    apply('mantissa', normal),
    apply('exponent', normal).sub(where(subnormal, format.digits, 0)),
  ];
}

function isPositiveFinite(x: Expr): Expr {
  return x.gt(0).and(x.lt(Infinity));
}

function log(x: Expr, format: Format): Expr {
  const [mantissa, power] = decompose(x, format);
  const high = mantissa.gt(Math.SQRT2);
  const exponent = power.add(high);
  const fraction = where(high, mantissa.mul(0.5), mantissa).sub(1);
  const regular = exponent.mul(Math.LN2).add(logNearOne(fraction, format));
  const edge = where(x.eq(0), -Infinity, where(x.gt(0), Infinity, NaN));
  return where(isPositiveFinite(x), regular, edge);
}

/**
 * A sum of logarithms as the logarithm of a product: `split` each value, multiply the first parts and
 * add the second, then `finish`. Zero, infinity and NaN carry through the product.
 */
export function logOfProduct(precision: Precision): {
  split: (x: Expr) => Expr[];
  finish: (product: Expr, exponents: Expr) => Expr;
} {
  return {
    split(x) {
      const [mantissa, exponent] = decompose(x, FORMATS[precision]);
      return [where(isPositiveFinite(x), mantissa, x.add(where(x.lt(0), NaN, 0))), exponent];
    },
    finish: (product, exponents) => product.log().add(exponents.mul(Math.LN2)),
  };
}

function log1p(x: Expr, format: Format): Expr {
  return where(x.abs().lt(0.29), logNearOne(x, format), log(x.add(1), format));
}

/** `exp(r) - 1` for `|r|` up to `log(2) / 2`. */
function expm1NearZero(r: Expr, format: Format): Expr {
  return r.mul(series(r, format.terms.exp, (k) => 1 / factorial(k + 1)));
}

function exp(x: Expr, format: Format): Expr {
  const { expRange } = format;
  const bounded = where(x.abs().lt(expRange), x, where(x.gt(0), expRange, -expRange));
  const n = nearestInteger(bounded.mul(Math.LOG2E));
  const reduced = expm1NearZero(subtractMultiple(bounded, n, format.ln2), format).add(1);
  // Two factors, since 2 ** n alone can be out of range while the product is not.
  const half = n.mul(0.5).floor();
  return where(x.isNaN(), NaN, reduced.mul(apply('pow2', half)).mul(apply('pow2', n.sub(half))));
}

function expm1(x: Expr, format: Format): Expr {
  return where(x.abs().lt(Math.LN2 / 2), expm1NearZero(x, format), exp(x, format).sub(1));
}

function pow(x: Expr, y: Expr, format: Format): Expr {
  const magnitude = exp(y.mul(log(x.abs(), format)), format);
  const ofNegative = where(y.eq(y.floor()), where(isOdd(y), magnitude.neg(), magnitude), NaN);
  return where(y.eq(0).or(x.eq(1)), 1, where(x.lt(0), ofNegative, magnitude));
}

/** `sin(x + quarterTurns · π/2)`. */
function sine(x: Expr, quarterTurns: number, format: Format): Expr {
  const n = nearestInteger(x.mul(2 / Math.PI));
  const r = subtractMultiple(x, n, format.halfPi);
  const minusSquare = r.square().neg();
  const sin = r.mul(series(minusSquare, format.terms.trig, (k) => 1 / factorial(2 * k + 1)));
  const cos = series(minusSquare, format.terms.trig, (k) => 1 / factorial(2 * k));
  const quadrant = n.add(quarterTurns);
  const value = where(isOdd(quadrant), cos, sin);
  return where(x.isFinite(), where(isOdd(quadrant.mul(0.5).floor()), value.neg(), value), NaN);
}

function atan2(y: Expr, x: Expr, format: Format): Expr {
  const [rise, run] = [y.abs(), x.abs()];
  const ratio = where(rise.eq(run), rise.gt(0), rise.atMost(run).div(rise.atLeast(run)));
  const turned = ratio.gt(Math.SQRT2 - 1);
  const t = where(turned, ratio.sub(1).div(ratio.add(1)), ratio);
  const small = t.mul(series(t.square().neg(), format.terms.atan, (k) => 1 / (2 * k + 1)));
  const octant = small.add(where(turned, Math.PI / 4, 0));
  const quadrant = where(rise.gt(run), lift(Math.PI / 2).sub(octant), octant);
  const upper = where(x.lt(0), lift(Math.PI).sub(quadrant), quadrant);
  return where(y.lt(0), upper.neg(), upper);
}

export function elementaryFunctions(
  precision: Precision,
): Record<ElementaryOp, (x: Expr, y: Expr) => Expr> {
  const format = FORMATS[precision];
  return {
    log: (x) => log(x, format),
    log1p: (x) => log1p(x, format),
    exp: (x) => exp(x, format),
    expm1: (x) => expm1(x, format),
    pow: (x, y) => pow(x, y, format),
    sin: (x) => sine(x, 0, format),
    cos: (x) => sine(x, 1, format),
    atan2: (y, x) => atan2(y, x, format),
  };
}
