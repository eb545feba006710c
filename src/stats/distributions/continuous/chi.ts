import { where, type Expr } from '#kernels/formula/expr.js';
import {
  chdtr,
  chdtrc,
  chdtri,
  gammaincinv,
  gammaln1p,
  LOG_SQRT_2PI,
  logPochhammer,
  psi,
} from '../../../special/scalar/index.js';
import { continuous } from '../frozen/family.js';
import type { Estimates, DistributionMoments } from '../generic/definition.js';
import { log1mexp } from '../generic/formulas.js';
import type { Observations } from '../generic/observations.js';
import { POSITIVE } from '../generic/ranges.js';
import { fromRawMoments, gammaEntropy } from '../moments.js';
import { drawGamma } from '../sampling.js';
import { logGammaDensity, logNormalDensity, xlogy } from '../terms.js';

/** Below this, `x²` may underflow, and the cdf is a power of `x` to within rounding. */
const POWER_LAW_BELOW = 1e-100;

/** The log of `c` in that power law, `c x^df`. */
function logPowerLawScale(df: number): number {
  return -(df / 2) * Math.LN2 - gammaln1p(df / 2);
}

function chiLogpdf(x: Expr, df: Expr): Expr {
  const log = x.log();
  const halfSquare = x.mul(0.5).mul(x);
  const regular = logGammaDensity(halfSquare, df.mul(0.5), log.mul(2).sub(Math.LN2)).add(log);
  const atZero = xlogy(df.sub(1), x).add(Math.LN2 - LOG_SQRT_2PI);
  return where(x.eq(0), atZero, regular);
}

function chiCdf(x: number, df: number): number {
  return x < POWER_LAW_BELOW ? Math.exp(df * Math.log(x) + logPowerLawScale(df)) : chdtr(df, x * x);
}

function chiSf(x: number, df: number): number {
  return x < POWER_LAW_BELOW ? 1 - chiCdf(x, df) : chdtrc(df, x * x);
}

function chiPpf(q: number, df: number): number {
  const byPowerLaw = Math.exp((Math.log(q) - logPowerLawScale(df)) / df);
  return byPowerLaw < POWER_LAW_BELOW ? byPowerLaw : Math.sqrt(2 * gammaincinv(df / 2, q));
}

function chiIsf(q: number, df: number): number {
  return q > 0.5 ? chiPpf(1 - q, df) : Math.sqrt(chdtri(df, q));
}

function chiMoment(order: number, df: number): number {
  return 2 ** (order / 2) * Math.exp(logPochhammer(df / 2, order / 2));
}

/** The asymptotic series of the variance, `df - mean²`, in `1 / df` from its term in `df⁻³` on. */
const VARIANCE_SERIES = [
  5 / 128,
  23 / 256,
  -53 / 1024,
  -593 / 2048,
  5165 / 32768,
  110123 / 65536,
  -231743 / 262144,
  -8113223 / 524288,
  33497425 / 4194304,
  1744764499 / 8388608,
];

function chiMoments(df: number): DistributionMoments {
  if (df < 30) {
    return fromRawMoments((order) => chiMoment(order, df));
  }
  // With the variance as 1/2 - deficit, the leading terms of the higher moments cancel on paper.
  const rest = VARIANCE_SERIES.reduceRight((sum, term) => sum / df + term, 0) / df;
  const second = (rest - 1 / 16) / df;
  const deficit = (1 / 8 - second) / df;
  const variance = 0.5 - deficit;
  const mean = Math.sqrt(df - variance);
  return {
    mean,
    variance,
    skewness: (2 * mean * deficit) / variance ** 1.5,
    kurtosis: ((4 * rest - 2 * second) / df - 6 * deficit ** 2) / variance ** 2,
  };
}

function chiEntropy(df: number): number {
  return gammaEntropy(df / 2) - (Math.LN2 + psi(df / 2)) / 2;
}

function chiEstimate(data: Observations, { df, loc }: Estimates): Estimates {
  const isDirect = df !== undefined && loc !== undefined;
  return isDirect ? { scale: data.rootMeanSquare((x) => x - loc) / Math.sqrt(df) } : {};
}

/**
 * The distribution of the length of a vector of `df` standard normal variates: `chi(df)`. For
 * tensors, all but the density finishes on the host.
 *
 * @example
 * ```ts
 * stats.chi(4).mean(); // 1.87997
 * ```
 */
export const chi = /* @__PURE__ */ continuous<['df']>({
  name: 'chi',
  shapes: { df: POSITIVE },
  support: [0, Infinity],
  formulas: { logpdf: chiLogpdf },
  cdf: chiCdf,
  sf: chiSf,
  ppf: chiPpf,
  isf: chiIsf,
  moments: chiMoments,
  moment: chiMoment,
  entropy: chiEntropy,
  draw: (random, df) => Math.sqrt(2 * drawGamma(random, df / 2)),
  estimate: chiEstimate,
});

/**
 * The speeds of particles in a gas: `chi` with three degrees of freedom. For tensors, all but the
 * density finishes on the host.
 *
 * @example
 * ```ts
 * stats.maxwell().mean(); // 1.59577
 * ```
 */
export const maxwell = /* @__PURE__ */ continuous({
  name: 'maxwell',
  support: [0, Infinity],
  formulas: { logpdf: (x) => logNormalDensity(x).add(x.log().mul(2)).add(Math.LN2) },
  cdf: (x) => chiCdf(x, 3),
  sf: (x) => chiSf(x, 3),
  ppf: (q) => chiPpf(q, 3),
  isf: (q) => chiIsf(q, 3),
  moments: () => chiMoments(3),
  moment: (order) => chiMoment(order, 3),
  entropy: () => chiEntropy(3),
  draw: (random) => Math.sqrt(2 * drawGamma(random, 1.5)),
  estimate: (data, { loc }) => chiEstimate(data, { df: 3, loc }),
});

/**
 * The distance from the centre of a round normal scatter: `chi` with two degrees of freedom. All
 * its functions run on the device.
 *
 * @example
 * ```ts
 * stats.rayleigh().sf(2); // 0.135335
 * ```
 */
export const rayleigh = /* @__PURE__ */ continuous({
  name: 'rayleigh',
  support: [0, Infinity],
  formulas: {
    logpdf: (x) => x.log().sub(x.mul(0.5).mul(x)),
    cdf: (x) => x.mul(-0.5).mul(x).expm1().neg(),
    logcdf: (x) => where(x.lt(1e-9), x.log().mul(2).sub(Math.LN2), log1mexp(x.mul(-0.5).mul(x))),
    logsf: (x) => x.mul(-0.5).mul(x),
    ppf: (q) => q.neg().log1p().mul(-2).sqrt(),
    isf: (q) => q.log().mul(-2).sqrt(),
  },
  moments: () => chiMoments(2),
  moment: (order) => chiMoment(order, 2),
  entropy: () => chiEntropy(2),
  estimate: (data, { loc }) => chiEstimate(data, { df: 2, loc }),
});
