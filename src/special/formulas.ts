// Special functions as formulas for a device. They are accurate to float32 only, so host input
// belongs with `./scalar` or `./precise`. Each polynomial is a least-squares fit at Chebyshev nodes on [-1, 1].
import { lift, polynomial, where, type Expr } from '#kernels/formula/expr.js';
import { LOG_SQRT_2PI, SQRT_PI } from './scalar/series.js';

/** `erfcx(x) / t` in `2t - 1`, where `t = 2 / (2 + x)` and `x ≥ 0`. */
const ERFCX = [
  0.510791357, 0.343580318, 0.139735737, 0.0182216838, -0.0107516513, -0.00324350458, 0.0015292179,
  0.000430741427, -0.000299443795, -3.66336456e-5, 4.21830402e-5,
];
/** `erfinv(y) / y` in `0.4w - 1`, where `w = -log(1 - y²)` is up to 5. */
const ERFINV_CENTRE = [
  1.50140942, 0.616601859, -0.026110492, -0.0195895288, 0.00853817886, -0.000428675223,
  -0.000859921017, 0.000209395406, 4.27086732e-5,
];
/** `erfinv(y) / √w` in `(1 / √w - 0.27) / 0.18`, for `w` from 5 to 123. */
const ERFINV_TAIL = [
  0.956018337, -0.0349835602, 0.00361079566, 0.00284676061, -0.00085413262, 5.49946266e-5,
  -0.000106162138, 3.84767856e-5, 3.03248668e-6,
];
/** `log Γ(x) / ((x - 1)(x - 2))` in `(x - 2.5) / 1.5`, for `x` from 1 to `STIRLING_FROM`. */
const GAMMALN = [
  0.379577056, -0.111995312, 0.0447940621, -0.0203173805, 0.00978206156, -0.00495438853,
  0.00295462576, -0.00158265245, 0.000143199351, -6.86592694e-5, 0.000669962804, -0.000376062212,
];
const STIRLING_FROM = 4;

function oneMinus(x: Expr): Expr {
  return lift(1).sub(x);
}

/** `|x|` with a slope of 1 at zero, so that a function joined there keeps its gradient. */
function magnitude(x: Expr): Expr {
  return where(x.lt(0), x.neg(), x);
}

/** `exp(x²) erfc(x)` for `x ≥ 0`. */
export function erfcxOfPositive(x: Expr): Expr {
  const t = lift(2).div(x.add(2));
  return t.mul(polynomial(t.mul(2).sub(1), ERFCX));
}

/** What the normal integrals are made of, which sets their accuracy. */
export interface NormalParts {
  readonly erfcxOfPositive: (x: Expr) => Expr;
  /** `exp(-rate x²)`. */
  readonly bell: (x: Expr, rate: 0.5 | 1) => Expr;
  /** How far the Taylor series of `erf` serves, and with how many terms. */
  readonly taylor: { readonly reach: number; readonly terms: number };
}

const FLOAT32: NormalParts = {
  erfcxOfPositive,
  bell: (x, rate) => x.mul(-rate).mul(x).exp(),
  taylor: { reach: 0.5, terms: 6 },
};

function erfcOfPositive(x: Expr, parts: NormalParts): Expr {
  return parts.bell(x, 1).mul(parts.erfcxOfPositive(x));
}

export function erfcBy(parts: NormalParts, x: Expr): Expr {
  const tail = erfcOfPositive(magnitude(x), parts);
  return where(x.lt(0), lift(2).sub(tail), tail);
}

export function erfBy(parts: NormalParts, x: Expr): Expr {
  const { reach, terms } = parts.taylor;
  const coefficients: number[] = [];
  for (let k = 0, factor = 2 / SQRT_PI; k < terms; k++, factor /= -k) {
    coefficients.push(factor / (2 * k + 1));
  }
  const series = x.mul(polynomial(x.square(), coefficients));
  const size = oneMinus(erfcOfPositive(x.abs(), parts));
  return where(x.abs().lt(reach), series, where(x.lt(0), size.neg(), size));
}

/** The normal tail beyond `|x|`, and the same as a multiple of `exp(-x² / 2)`. */
function normalTail(x: Expr, parts: NormalParts): { tail: Expr; scale: Expr } {
  const size = magnitude(x);
  const scale = parts.erfcxOfPositive(size.mul(Math.SQRT1_2)).mul(0.5);
  return { tail: scale.mul(parts.bell(size, 0.5)), scale };
}

export function ndtrBy(parts: NormalParts, x: Expr): Expr {
  const { tail } = normalTail(x, parts);
  return where(x.lt(0), tail, oneMinus(tail));
}

export function logNdtrBy(parts: NormalParts, x: Expr): Expr {
  const { tail, scale } = normalTail(x, parts);
  return where(x.lt(0), scale.log().add(x.mul(-0.5).mul(x)), tail.neg().log1p());
}

export const erf = (x: Expr): Expr => erfBy(FLOAT32, x);
export const erfc = (x: Expr): Expr => erfcBy(FLOAT32, x);
export const ndtr = (x: Expr): Expr => ndtrBy(FLOAT32, x);
export const logNdtr = (x: Expr): Expr => logNdtrBy(FLOAT32, x);

/** `erfinv(y)`, given also `1 - y²` free of cancellation; the variable is that of Giles (2011). */
function inverseErf(y: Expr, oneMinusSquare: Expr): Expr {
  const w = oneMinusSquare.log().neg();
  const root = w.sqrt();
  const centre = y.mul(polynomial(w.mul(0.4).sub(1), ERFINV_CENTRE));
  const size = root.mul(polynomial(root.reciprocal().sub(0.27).div(0.18), ERFINV_TAIL));
  return where(w.lt(5), centre, where(y.lt(0), size.neg(), size));
}

export function erfinv(y: Expr): Expr {
  return inverseErf(y, oneMinus(y).mul(y.add(1)));
}

export function erfcinv(y: Expr): Expr {
  return inverseErf(oneMinus(y), y.mul(lift(2).sub(y)));
}

export function ndtri(p: Expr): Expr {
  return inverseErf(p.mul(2).sub(1), p.mul(4).mul(oneMinus(p))).mul(Math.SQRT2);
}

/** `log Γ(x)` less Stirling's formula, for `x ≥ 4`. */
export function stirlingError(x: Expr): Expr {
  const inverse = x.reciprocal();
  return inverse.mul(polynomial(inverse.square(), [1 / 12, -1 / 360, 1 / 1260]));
}

/** `gammaln` for `x ≥ 0`, which makes a much shorter program. */
export function gammalnOfPositive(x: Expr): Expr {
  const log = x.log();
  const belowOne = x.lt(1);
  const roots = x.sub(1).mul(where(belowOne, x, x.sub(2)));
  const fitted = roots.mul(polynomial(x.add(belowOne).sub(2.5).div(1.5), GAMMALN));
  const stirling = x
    .sub(0.5)
    .mul(log.sub(1))
    .add(stirlingError(x).add(LOG_SQRT_2PI - 0.5));
  return where(x.lt(STIRLING_FROM), fitted.sub(where(belowOne, log, 0)), stirling);
}

export function gammaln(x: Expr): Expr {
  const size = x.abs();
  const positive = gammalnOfPositive(size);
  const fraction = size.sub(size.floor());
  const sine = fraction.atMost(oneMinus(fraction)).mul(Math.PI).sin();
  const reflected = sine.div(Math.PI).log().add(size.log()).add(positive).neg();
  return where(x.lt(0), where(x.isFinite(), reflected, x), positive);
}

/** `log B(a, b)` with the large terms of Stirling's formula cancelled beforehand. */
function betalnBy(logGamma: (x: Expr) => Expr, a: Expr, b: Expr): Expr {
  const [low, high, sum] = [a.atMost(b), a.atLeast(b), a.add(b)];
  const shared = stirlingError(high)
    .sub(stirlingError(sum))
    .sub(high.sub(0.5).mul(low.div(high).log1p()));
  const bothSmall = logGamma(low).add(logGamma(high)).sub(logGamma(sum));
  const oneLarge = logGamma(low).add(low.mul(oneMinus(sum.log())));
  const bothLarge = low
    .mul(high.div(low).log1p().neg())
    .sub(low.log().mul(0.5))
    .add(stirlingError(low).add(LOG_SQRT_2PI));
  const finite = where(
    high.atMost(sum).lt(STIRLING_FROM),
    bothSmall,
    shared.add(where(low.lt(STIRLING_FROM), oneLarge, bothLarge)),
  );
  return where(high.eq(Infinity).and(low.gt(0)), -Infinity, finite);
}

/** `betaln` for positive arguments, which makes a much shorter program. */
export function betalnOfPositive(a: Expr, b: Expr): Expr {
  return betalnBy(gammalnOfPositive, a, b);
}

export function betaln(a: Expr, b: Expr): Expr {
  const [low, high] = [a.atMost(b), a.atLeast(b)];
  const isPole = (x: Expr): Expr => x.le(0).and(x.eq(x.floor()));
  // The poles of Γ(low) and Γ(low + high) cancel, which leaves ±B(1 - low - high, high).
  const cancels = isPole(low)
    .and(isPole(a.add(b)))
    .and(high.gt(0));
  const other = where(cancels, oneMinus(a.add(b)), low);
  return where(isPole(other).or(isPole(high)), Infinity, betalnBy(gammaln, other, high));
}

export function expit(x: Expr): Expr {
  const small = magnitude(x).neg().exp();
  return where(x.lt(0), small, 1).div(small.add(1));
}

export function logExpit(x: Expr): Expr {
  return where(x.lt(0), x, 0).sub(magnitude(x).neg().exp().log1p());
}

export function logit(p: Expr): Expr {
  const q = oneMinus(p);
  return where(p.lt(0.25).or(p.gt(1)), p.div(q).log(), p.mul(2).sub(1).div(q).log1p());
}

/** Zero takes the place of the product only where that is NaN, so that the gradient in `x` survives. */
function timesLog(x: Expr, y: Expr, log: Expr): Expr {
  return where(x.eq(0).and(y.eq(y)).and(log.isFinite().not()), 0, x.mul(log));
}

export function xlogy(x: Expr, y: Expr): Expr {
  return timesLog(x, y, y.log());
}

export function xlog1py(x: Expr, y: Expr): Expr {
  return timesLog(x, y, y.log1p());
}
