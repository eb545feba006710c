import { where, type Expr } from '#kernels/formula/expr.js';
import { betainc, betaincc } from '../../../special/scalar/index.js';
import { discrete } from '../frozen/family.js';
import type { DistributionMoments } from '../generic/definition.js';
import { POSITIVE, PROBABILITY } from '../generic/ranges.js';
import { ceilingOfStep, logBinomial, oneMinus, xlog1py } from '../terms.js';

function binomialMoments(n: number, p: number): DistributionMoments {
  const variance = n * p * (1 - p);
  return {
    mean: n * p,
    variance,
    skewness: (1 - 2 * p) / Math.sqrt(variance),
    kurtosis: (1 - 6 * p * (1 - p)) / variance,
  };
}

/**
 * One trial that gives 1 with probability `p`, and otherwise 0: `bernoulli(p)`. All its functions
 * run on the device.
 *
 * @example
 * ```ts
 * stats.bernoulli(0.3).pmf([0, 1]); // [0.7, 0.3]
 * ```
 */
export const bernoulli = /* @__PURE__ */ discrete<['p']>({
  name: 'bernoulli',
  shapes: { p: PROBABILITY },
  support: [0, 1],
  formulas: {
    pdf: (k, p) => where(k.eq(1), p, oneMinus(p)),
    logpdf: (k, p) => where(k.eq(1), p.log(), p.neg().log1p()),
    cdf: (_, p) => oneMinus(p),
    sf: (_, p) => p,
    ppf: (q, p) => q.gt(oneMinus(p)),
    isf: (q, p) => q.lt(p),
  },
  moments: (p) => binomialMoments(1, p),
  estimate: (data, { loc = 0 }) => ({ p: data.mean() - loc }),
});

/**
 * The number of successes in `n` trials that each succeed with probability `p`: `binom(n, p)`. For
 * tensors, all but the mass function finishes on the host.
 *
 * @example
 * ```ts
 * stats.binom(10, 0.5).sf(7); // 0.0546875
 * stats.binom.fit([3, 5, 4], { fn: 10 }).p; // 0.4
 * ```
 */
export const binom = /* @__PURE__ */ discrete<['n', 'p']>({
  name: 'binom',
  shapes: { n: { atLeast: 0, integer: true }, p: PROBABILITY },
  formulas: {
    support: (n) => [0, n],
    logpdf(k, n, p) {
      const [failures, q] = [n.sub(k), oneMinus(p)];
      // The smaller of the two counts has the finer digits.
      const shortfall = where(p.le(0.5), n.mul(p).sub(k), failures.sub(n.mul(q)));
      return logBinomial(k, failures, p, q, shortfall);
    },
  },
  cdf: (k, n, p) => betaincc(k + 1, n - k, p),
  sf: (k, n, p) => betainc(k + 1, n - k, p),
  moments: binomialMoments,
  estimate: (data, { n, loc = 0 }) =>
    n === undefined ? {} : { p: (data.mean() - loc) / (n || 1) },
});

/**
 * The number of failures before the `n`-th success, in trials that each succeed with probability
 * `p`: `nbinom(n, p)`. `n` need not be whole. For tensors, all but the mass function finishes on
 * the host.
 *
 * @example
 * ```ts
 * stats.nbinom(5, 0.4).mean(); // 7.5
 * ```
 */
export const nbinom = /* @__PURE__ */ discrete<['n', 'p']>({
  name: 'nbinom',
  shapes: { n: POSITIVE, p: { above: 0, atMost: 1 } },
  formulas: {
    logpdf(k, n, p) {
      const q = oneMinus(p);
      const shortfall = k.sub(n.mul(q).div(p)).mul(p);
      return logBinomial(n, k, p, q, shortfall).sub(k.div(n).log1p());
    },
  },
  cdf: (k, n, p) => betainc(n, k + 1, p),
  sf: (k, n, p) => betaincc(n, k + 1, p),
  moments(n, p) {
    const failures = n * (1 - p);
    return {
      mean: failures / p,
      variance: failures / (p * p),
      skewness: (2 - p) / Math.sqrt(failures),
      kurtosis: 6 / n + (p * p) / failures,
    };
  },
  estimate: (data, { n, loc = 0 }) => (n === undefined ? {} : { p: n / (n + data.mean() - loc) }),
});

/** The least number of trials after which the log probability of no success is down to `logSf`. */
function trialsUntil(logSf: Expr, p: Expr): Expr {
  return ceilingOfStep(logSf.div(p.neg().log1p()));
}

/**
 * The number of trials up to and including the first success: `geom(p)`, which starts at 1. All its
 * functions run on the device.
 *
 * @example
 * ```ts
 * stats.geom(0.2).cdf(2); // 0.36
 * ```
 */
export const geom = /* @__PURE__ */ discrete<['p']>({
  name: 'geom',
  shapes: { p: { above: 0, atMost: 1 } },
  support: [1, Infinity],
  formulas: {
    logpdf: (k, p) => xlog1py(k.sub(1), p.neg()).add(p.log()),
    logsf: (k, p) => k.mul(p.neg().log1p()),
    ppf(q, p) {
      // Near 1 the cdf is coarser than its logarithm, so an earlier count may already round to `q`.
      const k = trialsUntil(q.neg().log1p(), p);
      const earlierCdf = k.sub(1).mul(p.neg().log1p()).expm1().neg();
      return where(earlierCdf.ge(q), k.sub(1), k);
    },
    isf: (q, p) => trialsUntil(q.log(), p),
  },
  moments: (p) => ({
    mean: 1 / p,
    variance: (1 - p) / (p * p),
    skewness: (2 - p) / Math.sqrt(1 - p),
    kurtosis: 6 + (p * p) / (1 - p),
  }),
  entropy: (p) => (p === 1 ? 0 : -Math.log(p) - ((1 - p) * Math.log1p(-p)) / p),
  estimate: (data, { loc = 0 }) => ({ p: 1 / (data.mean() - loc) }),
});
