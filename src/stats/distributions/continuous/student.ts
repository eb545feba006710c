import { lift, where } from '#kernels/formula/expr.js';
import { LOG_SQRT_2PI, logPochhammer, stdtr, stdtrit } from '../../../special/scalar/index.js';
import { continuous } from '../frozen/family.js';
import { DEGREES_OF_FREEDOM } from '../generic/ranges.js';
import { logMinusPsi, product } from '../moments.js';
import { drawMeanSquare } from '../sampling.js';
import { betaln, log1pSquare, logNormalDensity, oneMinus } from '../terms.js';

function studentMoment(order: number, df: number): number {
  if (order % 2 === 1) {
    return order < df ? 0 : NaN;
  }
  return order < df ? product(order / 2, (i) => (2 * i + 1) / (1 - (2 * i + 2) / df)) : Infinity;
}

function studentEntropy(df: number): number {
  if (df === Infinity) {
    return LOG_SQRT_2PI + 0.5;
  }
  const half = df / 2;
  const psiStep = Math.log1p(1 / df) + logMinusPsi(half) - logMinusPsi(half + 0.5);
  return (half + 0.5) * psiStep + Math.log(df * Math.PI) / 2 - logPochhammer(half, 0.5);
}

/**
 * Student's t distribution with `df` degrees of freedom, which may be infinite: `t(df)`. For
 * tensors, all but the density finishes on the host.
 *
 * @example
 * ```ts
 * stats.t(10).ppf(0.975); // 2.22814
 * stats.t([1, 10]).sf(2); // [0.147584, 0.036694]
 * ```
 */
export const t = /* @__PURE__ */ continuous<['df']>({
  name: 't',
  shapes: { df: DEGREES_OF_FREEDOM },
  symmetric: true,
  formulas: {
    logpdf(x, df) {
      const logScale = betaln(df.mul(0.5), lift(0.5)).add(df.log().mul(0.5));
      const finite = log1pSquare(x.div(df.sqrt())).mul(df.add(1).mul(-0.5)).sub(logScale);
      return where(df.isFinite(), finite, logNormalDensity(x));
    },
  },
  cdf: (x, df) => stdtr(df, x),
  ppf: (q, df) => stdtrit(df, q),
  isf: (q, df) => 0 - stdtrit(df, q),
  moments: (df) => ({
    mean: studentMoment(1, df),
    variance: df > 1 ? studentMoment(2, df) : NaN,
    skewness: studentMoment(3, df),
    kurtosis: df > 4 ? 6 / (df - 4) : df > 2 ? Infinity : NaN,
  }),
  moment: studentMoment,
  entropy: studentEntropy,
  draw: (random, df) => random.normal() / Math.sqrt(drawMeanSquare(random, df)),
});

/**
 * The Cauchy distribution, with density `1 / (π (1 + x²))`. It has no moments. All its functions
 * run on the device.
 *
 * @example
 * ```ts
 * stats.cauchy().cdf(1); // 0.75
 * ```
 */
export const cauchy = /* @__PURE__ */ continuous({
  name: 'cauchy',
  symmetric: true,
  formulas: {
    pdf: (x) => lift(1 / Math.PI).div(x.square().add(1)),
    logpdf: (x) => log1pSquare(x).add(Math.log(Math.PI)).neg(),
    cdf: (x) => lift(1).atan2(x.neg()).div(Math.PI),
    // The tangent as a quotient of sines, so that each angle is exact where it is small.
    ppf: (q) =>
      q
        .sub(0.5)
        .mul(Math.PI)
        .sin()
        .div(q.atMost(oneMinus(q)).mul(Math.PI).sin()),
  },
  moments: () => ({ mean: NaN, variance: NaN, skewness: NaN, kurtosis: NaN }),
  moment: (order) => studentMoment(order, 1),
  entropy: () => Math.log(4 * Math.PI),
});
