import { betaTailAtOdds, logBetaFactor } from './incomplete-beta.js';
import { gammaTail, logGammaFactor } from './incomplete-gamma.js';
import { invertTail } from './invert.js';
import { gammaln1p, logPochhammer } from './log-gamma.js';
import { ndtri } from './normal-inverse.js';
import { logPowerTailScale, POWER_TAIL_FROM, stdtr } from './student.js';

function isProbability(p: number): boolean {
  return p >= 0 && p <= 1;
}

function isShape(a: number): boolean {
  return a > 0 && a < Infinity;
}

function gammaQuantile(a: number, p: number, upper: boolean): number {
  if (!isShape(a) || !isProbability(p)) {
    return NaN;
  }
  if (p > 0.5) {
    return gammaQuantile(a, 1 - p, !upper);
  }
  // The series' first term gives a lower bound, and Wilson and Hilferty's cube does for the rest.
  const bound = Math.exp(((upper ? Math.log1p(-p) : Math.log(p)) + gammaln1p(a)) / a);
  const z = upper ? -ndtri(p) : ndtri(p);
  const cube = a * (1 - 1 / (9 * a) + z / (3 * Math.sqrt(a))) ** 3;
  const tail = {
    upper,
    probability: (x: number) => gammaTail(a, x, upper),
    slope: (x: number) => Math.exp(logGammaFactor(a, x)),
  };
  return invertTail(tail, p, Math.max(bound, cube));
}

export function gammaincinv(a: number, p: number): number {
  return gammaQuantile(a, p, false);
}

export function gammainccinv(a: number, q: number): number {
  return gammaQuantile(a, q, true);
}

/** The inverse of `chdtrc`. */
export function chdtri(df: number, q: number): number {
  return 2 * gammaQuantile(df / 2, q, true);
}

/** A start for the odds at which the lower tail is `p`, from the far tail or the normal limit. */
function guessOdds(a: number, b: number, p: number): number {
  const bound = Math.exp((Math.log(p) + gammaln1p(a) - logPochhammer(b, a)) / a);
  const normal = (a / b) * Math.exp(ndtri(p) * Math.sqrt(1 / a + 1 / b));
  return Math.min(a, b) < 1 ? bound : Math.max(bound, normal);
}

/** The odds `x / (1 - x)` at which a tail of the beta distribution is `p`. They keep both ends exact. */
export function betaOdds(a: number, b: number, p: number, upper: boolean): number {
  if (!isShape(a) || !isShape(b) || !isProbability(p)) {
    return NaN;
  }
  if (p > 0.5) {
    return betaOdds(a, b, 1 - p, !upper);
  }
  const tail = {
    upper,
    probability: (odds: number) =>
      upper ? betaTailAtOdds(b, a, 1, odds) : betaTailAtOdds(a, b, odds, 1),
    slope: (odds: number) => Math.exp(logBetaFactor(a, b, odds / (1 + odds), 1 / (1 + odds))),
  };
  return invertTail(tail, p, upper ? 1 / guessOdds(b, a, p) : guessOdds(a, b, p));
}

function fromOdds(odds: number): number {
  return odds === Infinity ? 1 : odds / (1 + odds);
}

export function betaincinv(a: number, b: number, p: number): number {
  return fromOdds(betaOdds(a, b, p, false));
}

export function betainccinv(a: number, b: number, q: number): number {
  return fromOdds(betaOdds(a, b, q, true));
}

function fisherQuantile(dfn: number, dfd: number, p: number, upper: boolean): number {
  if (dfd === Infinity) {
    return gammaQuantile(dfn / 2, p, upper) / (dfn / 2);
  }
  if (dfn === Infinity) {
    return dfd / 2 / gammaQuantile(dfd / 2, p, !upper);
  }
  return betaOdds(dfn / 2, dfd / 2, p, upper) * (dfd / dfn);
}

/** The inverse of `fdtr`. */
export function fdtri(dfn: number, dfd: number, p: number): number {
  return fisherQuantile(dfn, dfd, p, false);
}

/** The inverse of `fdtrc`. */
export function fdtrci(dfn: number, dfd: number, q: number): number {
  return fisherQuantile(dfn, dfd, q, true);
}

/** The `t ≥ 0` that leaves `q` above it. */
function studentCritical(df: number, q: number): number {
  const far = Math.exp((logPowerTailScale(df) - Math.log(q)) / df);
  if (far > POWER_TAIL_FROM) {
    return far * Math.sqrt(df);
  }
  if (q > 0.25) {
    // Near the centre it is the probability between the tails that is known exactly.
    return Math.sqrt(df * betaOdds(0.5, df / 2, 1 - 2 * q, false));
  }
  const z = ndtri(q);
  const tail = {
    upper: true,
    probability: (t: number) => stdtr(df, -t),
    slope: (t: number) =>
      Math.exp(logBetaFactor(df / 2, 0.5, df / (df + t * t), (t * t) / (df + t * t))),
  };
  return invertTail(tail, q, df < 2 ? far : Math.sqrt(df * Math.expm1((z * z) / (df - 0.5))));
}

/** The inverse of `stdtr` in `t`. */
export function stdtrit(df: number, p: number): number {
  if (!(df > 0) || !isProbability(p)) {
    return NaN;
  }
  if (df > 1e25) {
    return ndtri(p);
  }
  return p < 0.5 ? -studentCritical(df, p) : studentCritical(df, 1 - p);
}
