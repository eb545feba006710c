// The functions here take both x and y = 1 - x, since callers often know the smaller one better
// than a subtraction would give it. Those of @stdlib take x alone.
import { gammaln1p, logPochhammer, stirlingError } from './log-gamma.js';
import { erfcx } from './normal.js';
import { deviance, LOG_SQRT_2PI, logRatio, MIN_NORMAL } from './series.js';

/** With both shapes this large, one term of Temme's expansion is exact to rounding. */
const UNIFORM_FROM = 1e9;

/** Batches repeat their shapes call after call, so the part that depends on them alone is kept. */
const last = { a: NaN, b: NaN, logScale: NaN };

function logScale(a: number, b: number): number {
  const low = Math.min(a, b);
  const high = Math.max(a, b);
  if (low !== last.a || high !== last.b) {
    const errors = stirlingError(low + high) - stirlingError(high) - stirlingError(low);
    last.a = low;
    last.b = high;
    last.logScale = 0.5 * (Math.log(low) - Math.log1p(low / high)) - LOG_SQRT_2PI + errors;
  }
  return last.logScale;
}

/** `deviance(k, n x)`, also where that product underflows. */
function shareDeviance(k: number, n: number, x: number, excess: number): number {
  return n * x < MIN_NORMAL
    ? k * (logRatio(k, n) - Math.log(x)) + excess
    : deviance(k, n * x, excess);
}

function betaDeviance(a: number, b: number, x: number, y: number): number {
  const excess = b * x - a * y;
  return shareDeviance(a, a + b, x, excess) + shareDeviance(b, a + b, y, -excess);
}

/** `log(x^a y^b / B(a, b))`, without the cancellation of its terms for large shapes. */
export function logBetaFactor(a: number, b: number, x: number, y: number): number {
  return logScale(a, b) - betaDeviance(a, b, x, y);
}

/**
 * The even part of the classical continued fraction (DiDonato and Morris, 1992), by Steed's method.
 * It is quick for `x` up to the mean.
 */
function lowerByFraction(a: number, b: number, x: number, y: number): number {
  const logFactor = logBetaFactor(a, b, x, y);
  const gap = a * y - b * x + 1;
  let ratio = (a + 1) / gap;
  let change = ratio;
  let sum = ratio;
  for (let n = 1; Math.abs(change) > 1e-16 * sum; n++) {
    const inverse = 1 / (a + (2 * n - 1));
    const shared = n * ((b - n) * x * inverse);
    // The factor a of the first numerator is taken out of the fraction, as it may be tiny.
    const numerator = shared * ((a + b + (n - 1)) * x * inverse) * (n === 1 ? 1 : a + (n - 1));
    const carried = numerator * ratio;
    ratio = 1 / (n + shared + ((a + n) / (a + 2 * n + 1)) * (gap + n * (1 + y)) + carried);
    change *= -carried * ratio;
    sum += change;
  }
  return Math.min(Math.exp(logFactor + logRatio(sum, a)), 1);
}

/** The upper tail where `a` is small, so that the lower is too near 1 to subtract. */
function upperForSmallShape(a: number, b: number, x: number): number {
  let sum = 0;
  for (let n = 1, power = 1; Math.abs(power) > 1e-17; n++) {
    power *= ((n - b) * x) / n;
    sum += power / (a + n);
  }
  const logLeading = a * Math.log(x) + logPochhammer(b, a) - gammaln1p(a);
  return -Math.expm1(logLeading) - Math.exp(logLeading) * a * sum;
}

/** The lower tail for `x` up to the mean, by the uniform expansion of Temme (1987). */
function lowerForLargeShapes(a: number, b: number, x: number, y: number): number {
  const exponent = betaDeviance(a, b, x, y);
  const weight = Math.exp(-exponent);
  if (weight === 0) {
    return 0;
  }
  const p = a / (a + b);
  const q = b / (a + b);
  const spread = Math.sqrt(a * q);
  const z = (a * y - b * x) / spread;
  // 1 / z - 1 / √(2 exponent), as a series in z / spread because the two nearly cancel.
  const u = z / spread;
  const series = (q - p) / 3 + (u * (1 - p * q)) / 12 + (u * u * (q - p) * (23 - 11 * p * q)) / 540;
  return weight * (0.5 * erfcx(Math.sqrt(exponent)) + series / (spread * Math.sqrt(2 * Math.PI)));
}

/** The regularised incomplete beta function `I_x(a, b)`. Its complement is `betaTail(b, a, y, x)`. */
export function betaTail(a: number, b: number, x: number, y: number): number {
  if (!(a >= 0 && b >= 0 && x >= 0 && y >= 0)) {
    return NaN;
  }
  const allAtZero = a === 0 || b === Infinity;
  const allAtOne = b === 0 || a === Infinity;
  if (allAtZero && allAtOne) {
    return NaN;
  }
  if (x === 0 || y === 0) {
    return Number(y === 0);
  }
  if (allAtZero || allAtOne) {
    return Number(allAtZero);
  }
  if (a === b && x === y) {
    return 0.5;
  }
  if (Math.min(a, b) >= UNIFORM_FROM) {
    return b * x <= a * y ? lowerForLargeShapes(a, b, x, y) : 1 - lowerForLargeShapes(b, a, y, x);
  }
  // Halfway between the mean and the point where the fraction's first denominator vanishes.
  if ((b + 0.5) * x <= (a + 0.5) * y) {
    return lowerByFraction(a, b, x, y);
  }
  return b < 0.1 ? upperForSmallShape(b, a, y) : 1 - lowerByFraction(b, a, y, x);
}

/** `I_x(a, b)` at the point whose odds `x / (1 - x)` are `above / below`. */
export function betaTailAtOdds(a: number, b: number, above: number, below: number): number {
  if (above > below) {
    const odds = below / above;
    return betaTail(a, b, 1 / (1 + odds), odds / (1 + odds));
  }
  const odds = above / below;
  return betaTail(a, b, odds / (1 + odds), 1 / (1 + odds));
}

export function betainc(a: number, b: number, x: number): number {
  return betaTail(a, b, x, 1 - x);
}

export function betaincc(a: number, b: number, x: number): number {
  return betaTail(b, a, 1 - x, x);
}
