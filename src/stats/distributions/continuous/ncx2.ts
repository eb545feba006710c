import { chdtr, chdtrc, gammaincc, logGammaFactor, xlogy } from '../../../special/scalar/index.js';
import { continuous } from '../frozen/family.js';
import { POSITIVE } from '../generic/ranges.js';
import { firstInteger } from '../generic/search.js';
import { drawGamma } from '../sampling.js';

function logPoissonMass(k: number, mean: number): number {
  return logGammaFactor(k + 1, mean) - Math.log(mean);
}

/**
 * The log of the mean of `exp(logTerm(j))` over a Poisson count `j`, summed outwards from near its
 * largest term. A wide peak is so smooth that every few terms give its sum to full precision.
 * `curvature` is that of `-logTerm` there, for a peak too narrow for float64 to step through.
 */
function logPoissonMixture(
  mean: number,
  peak: number,
  logTerm: (j: number) => number,
  curvature = 0,
): number {
  if (mean === 0) {
    return logTerm(0);
  }
  const logWeighted = (j: number): number => logPoissonMass(j, mean) + logTerm(j);
  const start = Math.floor(peak);
  // Steps of a power of two stay exact beyond 2^53.
  const stride = start > 200 ? 2 ** Math.round(Math.log2(Math.sqrt(start) / 3)) : 1;
  const top = logWeighted(start);
  if (!(Math.abs(top) < 1e13)) {
    return top;
  }
  if (stride < 2 * Number.EPSILON * start) {
    return top + Math.log((2 * Math.PI) / (1 / start + curvature)) / 2;
  }
  let sum = 1;
  for (const step of [stride, -stride]) {
    for (let j = start + step, term = 1; j >= 0 && term > 1e-17 * sum; j += step) {
      term = Math.exp(logWeighted(j) - top);
      sum += term;
    }
  }
  return top + Math.log(stride * sum);
}

/** The count that contributes most to the density at `x`. */
function peakCount(x: number, df: number, nc: number): number {
  const root = Math.sqrt(nc) * Math.sqrt(x);
  return (root / (df + Math.hypot(df, 2 * root))) * root;
}

function ncx2Logpdf(x: number, df: number, nc: number): number {
  if (x === 0) {
    return xlogy(df - 2, 0) - nc / 2 - Math.LN2;
  }
  const logTerm = (j: number): number => logGammaFactor(df / 2 + j, x / 2);
  const peak = peakCount(x, df, nc);
  return logPoissonMixture(nc / 2, peak, logTerm, 1 / (df / 2 + peak)) - Math.log(x);
}

function ncx2Tail(x: number, df: number, nc: number, upper: boolean): number {
  const peak = (upper ? Math.max : Math.min)(nc / 2, peakCount(x, df, nc));
  const logTerm = (j: number): number => Math.log((upper ? chdtrc : chdtr)(df + 2 * j, x));
  return Math.min(Math.exp(logPoissonMixture(nc / 2, peak, logTerm)), 1);
}

/**
 * The noncentral chi-squared distribution, of a sum of `df` squared normal variates whose squared
 * means total `nc`: `ncx2(df, nc)`. Its functions are series, so for tensors they all finish on the
 * host.
 *
 * @example
 * ```ts
 * stats.ncx2(3, 10).sf(7.815); // 0.761047
 * ```
 */
export const ncx2 = /* @__PURE__ */ continuous<['df', 'nc']>({
  name: 'ncx2',
  shapes: { df: POSITIVE, nc: { atLeast: 0 } },
  support: [0, Infinity],
  logpdf: ncx2Logpdf,
  cdf: (x, df, nc) => ncx2Tail(x, df, nc, false),
  sf: (x, df, nc) => ncx2Tail(x, df, nc, true),
  moments: (df, nc) => ({
    mean: df + nc,
    variance: 2 * (df + 2 * nc),
    skewness: (Math.sqrt(8) * (df + 3 * nc)) / (df + 2 * nc) ** 1.5,
    kurtosis: (12 * (df + 4 * nc)) / (df + 2 * nc) ** 2,
  }),
  draw(random, df, nc) {
    if (df > 1) {
      return (random.normal() + Math.sqrt(nc)) ** 2 + 2 * drawGamma(random, (df - 1) / 2);
    }
    const u = random.uniform();
    const count = firstInteger((j) => gammaincc(j + 1, nc / 2) >= u, 0, Infinity, nc / 2);
    return 2 * drawGamma(random, df / 2 + count);
  },
});
