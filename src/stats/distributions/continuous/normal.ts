import { where } from '#kernels/formula/expr.js';
import { LOG_SQRT_2PI } from '../../../special/scalar/index.js';
import { continuous } from '../frozen/family.js';
import type { Observations } from '../generic/observations.js';
import { POSITIVE } from '../generic/ranges.js';
import { fromRawMoments, product } from '../moments.js';
import { erf, erfc, erfcinv, erfinv, logNdtr, logNormalDensity, ndtr, ndtri } from '../terms.js';

function normalEstimate(
  data: Observations,
  f: (x: number) => number,
  loc = data.mean(f),
): number[] {
  return [loc, data.rootMeanSquare((x) => f(x) - loc)];
}

/**
 * The normal distribution, with mean `loc` and standard deviation `scale`. All its functions run on
 * the device.
 *
 * @example
 * ```ts
 * stats.norm().sf(1.96); // 0.0249979
 * stats.norm({ loc: 100, scale: 15 }).ppf([0.5, 0.975]); // [100, 129.399]
 * stats.norm.fit([1, 3]).scale; // 1
 * ```
 */
export const norm = /* @__PURE__ */ continuous({
  name: 'norm',
  symmetric: true,
  formulas: { logpdf: logNormalDensity, cdf: ndtr, logcdf: logNdtr, ppf: ndtri },
  moments: () => ({ mean: 0, variance: 1, skewness: 0, kurtosis: 0 }),
  moment: (order) => (order % 2 === 1 ? 0 : product(order / 2, (i) => 2 * i + 1)),
  entropy: () => LOG_SQRT_2PI + 0.5,
  draw: (random) => random.normal(),
  estimate(data, fixed) {
    const [loc, scale] = normalEstimate(data, (x) => x, fixed.loc);
    return { loc, scale };
  },
});

/**
 * The distribution of `exp(s Z)` for a standard normal `Z`: `lognorm(s)`. If the logarithm has mean
 * `μ`, `scale` is `exp(μ)`. All its functions run on the device.
 *
 * @example
 * ```ts
 * stats.lognorm(0.5, { scale: 2 }).median(); // 2
 * ```
 */
export const lognorm = /* @__PURE__ */ continuous<['s']>({
  name: 'lognorm',
  shapes: { s: POSITIVE },
  support: [0, Infinity],
  formulas: {
    logpdf(x, s) {
      const log = x.log();
      return where(x.eq(0), -Infinity, logNormalDensity(log.div(s)).sub(log).sub(s.log()));
    },
    cdf: (x, s) => ndtr(x.log().div(s)),
    sf: (x, s) => ndtr(x.log().div(s.neg())),
    logcdf: (x, s) => logNdtr(x.log().div(s)),
    logsf: (x, s) => logNdtr(x.log().div(s.neg())),
    ppf: (q, s) => ndtri(q).mul(s).exp(),
    isf: (q, s) => ndtri(q).mul(s.neg()).exp(),
  },
  moments(s) {
    const e = Math.expm1(s * s);
    return {
      mean: Math.exp((s * s) / 2),
      variance: e * (e + 1),
      skewness: (e + 3) * Math.sqrt(e),
      kurtosis: e * (16 + e * (15 + e * (6 + e))),
    };
  },
  meanAboveOne: (s) => Math.expm1((s * s) / 2),
  moment: (order, s) => Math.exp((order * s) ** 2 / 2),
  entropy: (s) => LOG_SQRT_2PI + 0.5 + Math.log(s),
  draw: (random, s) => Math.exp(s * random.normal()),
  estimate(data, { loc, scale }) {
    if (loc === undefined) {
      return {};
    }
    const [logScale, s] = normalEstimate(data, (x) => Math.log(x - loc), scale && Math.log(scale));
    return { s, scale: Math.exp(logScale) };
  },
});

function halfnormMoment(order: number): number {
  return order < 2 ? Math.sqrt(2 / Math.PI) ** order : (order - 1) * halfnormMoment(order - 2);
}

/**
 * The distribution of the absolute value of a standard normal variate. All its functions run on the
 * device.
 *
 * @example
 * ```ts
 * stats.halfnorm().cdf(1); // 0.682689
 * ```
 */
export const halfnorm = /* @__PURE__ */ continuous({
  name: 'halfnorm',
  support: [0, Infinity],
  formulas: {
    logpdf: (x) => logNormalDensity(x).add(Math.LN2),
    cdf: (x) => erf(x.mul(Math.SQRT1_2)),
    sf: (x) => erfc(x.mul(Math.SQRT1_2)),
    logsf: (x) => where(x.lt(1), erf(x.mul(-Math.SQRT1_2)).log1p(), logNdtr(x.neg()).add(Math.LN2)),
    ppf: (q) => erfinv(q).mul(Math.SQRT2),
    isf: (q) => erfcinv(q).mul(Math.SQRT2),
  },
  moments: () => fromRawMoments(halfnormMoment),
  moment: halfnormMoment,
  entropy: () => LOG_SQRT_2PI + 0.5 - Math.LN2,
  draw: (random) => Math.abs(random.normal()),
  estimate: (data, { loc = data.min }) => ({ loc, scale: data.rootMeanSquare((x) => x - loc) }),
});
