import { lift, where } from '#kernels/formula/expr.js';
import { continuous } from '../frozen/family.js';
import { product } from '../moments.js';
import { expit, logExpit, logit, oneMinus } from '../terms.js';

/**
 * The waiting time for an event that comes at a constant rate, `1 / scale`. All its functions run
 * on the device.
 *
 * @example
 * ```ts
 * stats.expon({ scale: 2 }).sf(2); // 0.367879
 * ```
 */
export const expon = /* @__PURE__ */ continuous({
  name: 'expon',
  support: [0, Infinity],
  formulas: {
    logpdf: (x) => lift(0).sub(x),
    logsf: (x) => x.neg(),
    ppf: (q) => q.neg().log1p().neg(),
    isf: (q) => q.log().neg(),
  },
  moments: () => ({ mean: 1, variance: 1, skewness: 2, kurtosis: 6 }),
  moment: (order) => product(order, (i) => i + 1),
  entropy: () => 1,
  estimate: (data, { loc = data.min }) => ({ loc, scale: data.mean((x) => x - loc) }),
});

/**
 * The double exponential distribution, with density `exp(-|x|) / 2`. All its functions run on the
 * device.
 *
 * @example
 * ```ts
 * stats.laplace().variance(); // 2
 * ```
 */
export const laplace = /* @__PURE__ */ continuous({
  name: 'laplace',
  symmetric: true,
  formulas: {
    logpdf: (x) => x.abs().add(Math.LN2).neg(),
    logcdf: (x) => where(x.lt(0), x.sub(Math.LN2), x.neg().exp().mul(-0.5).log1p()),
    ppf: (q) => where(q.le(0.5), q.mul(2).log(), oneMinus(q).mul(2).log().neg()),
  },
  points: () => [0],
  moments: () => ({ mean: 0, variance: 2, skewness: 0, kurtosis: 3 }),
  moment: (order) => (order % 2 === 1 ? 0 : product(order, (i) => i + 1)),
  entropy: () => 1 + Math.LN2,
  estimate: (data, { loc = data.quantile(0.5) }) => ({
    loc,
    scale: data.mean((x) => Math.abs(x - loc)),
  }),
});

/**
 * The distribution whose cdf is the logistic function, `1 / (1 + exp(-x))`. All its functions run
 * on the device.
 *
 * @example
 * ```ts
 * stats.logistic().ppf(0.75); // 1.09861
 * ```
 */
export const logistic = /* @__PURE__ */ continuous({
  name: 'logistic',
  symmetric: true,
  formulas: {
    logpdf: (x) => logExpit(x.abs()).mul(2).sub(x.abs()),
    cdf: expit,
    logcdf: logExpit,
    ppf: logit,
  },
  moments: () => ({ mean: 0, variance: Math.PI ** 2 / 3, skewness: 0, kurtosis: 1.2 }),
  moment: (order) => (order % 2 === 1 ? 0 : undefined),
  entropy: () => 2,
});
