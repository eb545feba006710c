// Written here because the functions of @stdlib lose all but three digits in the tails of large shapes.
import { gammaln, gammaln1p, STIRLING_FROM, stirlingError } from './log-gamma.js';
import { erfcx } from './normal.js';
import { deviance, horner } from './series.js';

/** From here on, two terms of Temme's expansion suffice, and the series would take thousands. */
const UNIFORM_FROM = 1e5;

/** The Taylor series in η of the first two coefficients of that expansion. */
const TEMME_0 = [
  -0.3333333333333333, 0.08333333333333333, -0.014814814814814815, 0.0011574074074074073,
  0.0003527336860670194, -0.0001787551440329218, 3.919263178522438e-5, -2.185448510679992e-6,
  -1.85406221071516e-6,
];
const TEMME_1 = [
  -0.001851851851851852, -0.003472222222222222, 0.0026455026455026454, -0.0009902263374485596,
  0.00020576131687242798,
];

/** `log(x^a e^-x / Γ(a))`, without the cancellation of its terms for large `a`. */
export function logGammaFactor(a: number, x: number): number {
  return a < STIRLING_FROM
    ? a * Math.log(x) - x - gammaln(a)
    : 0.5 * Math.log(a / (2 * Math.PI)) - stirlingError(a) - deviance(a, x);
}

function lowerBySeries(a: number, x: number): number {
  let sum = 1;
  for (let n = 1, term = 1; term > 1e-17 * sum; n++) {
    term *= x / (a + n);
    sum += term;
  }
  const logFactor = a < 1 ? a * Math.log(x) - x - gammaln1p(a) : logGammaFactor(a, x) - Math.log(a);
  return Math.min(Math.exp(logFactor) * sum, 1);
}

/** Legendre's continued fraction, by Steed's method, for `x ≥ max(a, 1)`. */
function upperByFraction(a: number, x: number): number {
  let denominator = x - a + 1;
  let ratio = 1 / denominator;
  let change = ratio;
  let sum = ratio;
  for (let n = 1; Math.abs(change) > 1e-17 * sum; n++) {
    denominator += 2;
    const carried = n * (a - n) * ratio;
    ratio = 1 / (denominator + carried);
    change *= -carried * ratio;
    sum += change;
  }
  return Math.exp(logGammaFactor(a, x)) * sum;
}

/** For `a` and `x` below 1, where the lower tail can be too near 1 to subtract. */
function upperForSmallShape(a: number, x: number): number {
  let sum = 0;
  for (let n = 1, power = 1; Math.abs(power) > 1e-17; n++) {
    power *= -x / n;
    sum += power / (a + n);
  }
  const logLeading = a * Math.log(x) - gammaln1p(a);
  return -Math.expm1(logLeading) - Math.exp(logLeading) * a * sum;
}

/** The tail on the far side of `x` from `a`, by the uniform expansion of Temme (1979). */
function outerTail(a: number, x: number): number {
  const exponent = deviance(a, x);
  const weight = Math.exp(-exponent);
  if (weight === 0) {
    return 0;
  }
  const side = x < a ? -1 : 1;
  const eta = side * Math.sqrt((2 * exponent) / a);
  const correction = (horner(eta, TEMME_0) + horner(eta, TEMME_1) / a) / Math.sqrt(2 * Math.PI * a);
  return weight * (0.5 * erfcx(Math.sqrt(exponent)) + side * correction);
}

/** The lower or upper regularised incomplete gamma function. */
export function gammaTail(a: number, x: number, upper: boolean): number {
  if (!(a >= 0 && x >= 0)) {
    return NaN;
  }
  const allBelow = a === 0 || x === Infinity;
  const allAbove = x === 0 || a === Infinity;
  if (allBelow || allAbove) {
    return allBelow && allAbove ? NaN : Number(upper === allAbove);
  }
  if (a < 1 && x < 1) {
    return upper ? upperForSmallShape(a, x) : lowerBySeries(a, x);
  }
  const above = x >= a;
  let outer: number;
  if (a >= UNIFORM_FROM) {
    outer = outerTail(a, x);
  } else {
    outer = above ? upperByFraction(a, x) : lowerBySeries(a, x);
  }
  return upper === above ? outer : 1 - outer;
}

export function gammainc(a: number, x: number): number {
  return gammaTail(a, x, false);
}

export function gammaincc(a: number, x: number): number {
  return gammaTail(a, x, true);
}

export function chdtr(df: number, x: number): number {
  return gammaTail(df / 2, x / 2, false);
}

export function chdtrc(df: number, x: number): number {
  return gammaTail(df / 2, x / 2, true);
}
