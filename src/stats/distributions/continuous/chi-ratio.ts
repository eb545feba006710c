// The distribution of W / S at x > 0, where df S² is an independent chi-squared variate. Each function
// is one integral over u = log(W / x) of positive terms, so both tails keep their relative accuracy.
import type { RealFunction } from '#core/roots.js';
import { climb } from '../../../optimize/methods/peaks.js';
import {
  gammainc,
  gammaincc,
  gammaln1p,
  log1pmx,
  logGammaFactor,
  logPochhammer,
} from '../../../special/scalar/index.js';
import { centredBell } from '../generic/centred.js';
import type { DistributionMoments } from '../generic/definition.js';
import { Measure } from '../generic/measure.js';

/** The positive variable `W`. */
export interface Numerator {
  readonly logDensity: RealFunction;
  /** Roughly where `w^(power + 1) exp(-decay w² / 2)` times the density is greatest. */
  readonly peak: (power: number, decay: number) => number;
}

/** Beyond this, `S` is 1 to within rounding, even in the far tails. */
const CONSTANT_FROM = 1e18;

/** The mean of `S ** -order`, for an order below `df`. */
export function inverseMoment(order: number, df: number): number {
  return df > CONSTANT_FROM
    ? 1
    : Math.exp((order / 2) * Math.log(df / 2) - logPochhammer((df - order) / 2, order / 2));
}

/** `1 + v - exp(v)`. The log density of `log S²` is `df / 2` times this, but for a constant. */
function bend(v: number): number {
  return Math.abs(v) < 0.5 ? log1pmx(Math.expm1(v)) : v - Math.expm1(v);
}

/** The moments of `1 / S`, for `df` above 4. */
export function inverseMoments(name: string, df: number): DistributionMoments {
  if (df === Infinity) {
    return { mean: 1, variance: 0, skewness: 0, kurtosis: 0 };
  }
  const unit = 1 / Math.sqrt(df);
  return centredBell(name, 1, unit, {
    logDensity: (y) => (df / 2) * bend(2 * unit * y),
    transform: (y) => Math.expm1(-unit * y) / unit,
  }).all();
}

/** The top of a function with one peak, from the best of some guesses. */
function topOf(logf: RealFunction, guesses: readonly number[]): number {
  let top = guesses.reduce((best, u) => (logf(u) > logf(best) ? u : best));
  let step = 0.5;
  for (; logf(top + step) > logf(top) || logf(top - step) > logf(top); step *= 2) {
    top += logf(top + step) > logf(top) ? step : -step;
  }
  return climb(logf, top - step, top, top + step);
}

/** The log of the mean over `W` of `exp(logFactor(u))`, a function that turns sharply near `u = 0`. */
function logMean(
  name: string,
  { logDensity, peak }: Numerator,
  x: number,
  df: number,
  logFactor: RealFunction,
  negligible = -Number.MAX_VALUE,
): number {
  const logX = Math.log(x);
  function logf(u: number): number {
    const w = Math.abs(u) < 700 ? x * Math.exp(u) : Math.exp(logX + u);
    return w > 1e-308 && w < Infinity ? logDensity(w) + logX + u + logFactor(u) : -Infinity;
  }
  const guesses = [peak(0, 0), peak(df, df / x / x), x].map((w) => Math.log(w) - logX);
  const top = topOf(logf, guesses.filter(Number.isFinite));
  const height = logf(top);
  if (height < negligible) {
    return -Infinity;
  }
  const turn = 1 / Math.sqrt(df);
  // A gentle turn needs no knot of its own.
  const knots = turn < 0.1 && logf(0) > height - 40 ? [top, 0] : [top];
  return new Measure(name, logf, -Infinity, Infinity, { finest: turn, isUnimodal: true }).logMass(
    -Infinity,
    Infinity,
    knots,
  );
}

export function ratioLogDensity(name: string, numerator: Numerator, x: number, df: number): number {
  if (df > CONSTANT_FROM) {
    return numerator.logDensity(x);
  }
  const a = df / 2;
  const logScale = Math.LN2 + logGammaFactor(a, a) - Math.log(x);
  return logScale + logMean(name, numerator, x, df, (u) => a * bend(2 * u));
}

export function ratioTail(
  name: string,
  numerator: Numerator,
  x: number,
  df: number,
  upper: boolean,
): number {
  const a = Math.min(df, CONSTANT_FROM) / 2;
  // The upper tail needs S below W / x. Where the square of that underflows, its power law holds.
  function logFactor(u: number): number {
    if (u < -300) {
      const logBelow = a * (Math.log(a) + 2 * u) - gammaln1p(a);
      return upper ? logBelow : Math.log1p(-Math.exp(logBelow));
    }
    const y = a * Math.exp(2 * u);
    const tail = (upper ? gammainc : gammaincc)(a, y);
    // An underflowing tail adds nothing, but its leading term keeps the integrand smooth.
    return tail > 1e-310 || y === Infinity
      ? Math.log(tail)
      : logGammaFactor(a, y) - Math.log(Math.abs(y - a));
  }
  return Math.min(Math.exp(logMean(name, numerator, x, 2 * a, logFactor, -760)), 1);
}
