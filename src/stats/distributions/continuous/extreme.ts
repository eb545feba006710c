import { where, type Expr } from '#kernels/formula/expr.js';
import { EULER_GAMMA, gamma, gammaln, gammaln1p, zeta } from '../../../special/scalar/index.js';
import { continuous } from '../frozen/family.js';
import { centredBell, type Centred } from '../generic/centred.js';
import type { DistributionMoments } from '../generic/definition.js';
import { POSITIVE, REAL } from '../generic/ranges.js';
import { fromRawMoments } from '../moments.js';
import { logFailure, oneMinus, perUnit, xlogy } from '../terms.js';

/** Nearer to Gumbel's distribution than this, the gamma functions in the moments cancel. */
const NEARLY_GUMBEL = 0.1;

/** The moments of `E ** power` for an exponential variate `E`, if they can be had accurately. */
function momentsOfPower(power: number): DistributionMoments | undefined {
  if (Math.abs(power) < NEARLY_GUMBEL) {
    return undefined;
  }
  if (power < 10) {
    return fromRawMoments((order) => gamma(1 + order * power));
  }
  // The higher moments overflow long before their ratios do.
  const logUnit = gammaln(1 + 2 * power) / 2;
  const scaled = fromRawMoments((order) => Math.exp(gammaln(1 + order * power) - order * logUnit));
  return { ...scaled, mean: gamma(1 + power), variance: scaled.variance * gamma(1 + 2 * power) };
}

/** A Weibull variate is `exp(Y / c)`, where `Y` is the logarithm of an exponential one. */
function weibullAboutOne(c: number): Centred {
  return centredBell('weibullMin', 1, 1 / c, {
    logDensity: (y) => y - Math.exp(y),
    transform: (y) => c * Math.expm1(y / c),
  });
}

/**
 * Weibull's distribution of lifetimes, with survival function `exp(-x^c)`: `weibullMin(c)`. All its
 * functions run on the device.
 *
 * @example
 * ```ts
 * stats.weibullMin(2, { scale: 10 }).sf(10); // 0.367879
 * ```
 */
export const weibullMin = /* @__PURE__ */ continuous<['c']>({
  name: 'weibullMin',
  shapes: { c: POSITIVE },
  support: [0, Infinity],
  formulas: {
    logpdf: (x, c) => xlogy(c.sub(1), x).sub(x.pow(c)).add(c.log()),
    cdf: (x, c) => x.pow(c).neg().expm1().neg(),
    logcdf: (x, c) => logFailure(x.log().mul(c)),
    logsf: (x, c) => x.pow(c).neg(),
    ppf: (q, c) => q.neg().log1p().neg().pow(c.reciprocal()),
    isf: (q, c) => q.log().neg().pow(c.reciprocal()),
  },
  moments: (c) => momentsOfPower(1 / c) ?? { mean: gamma(1 + 1 / c) },
  centred: weibullAboutOne,
  meanAboveOne: (c) => Math.expm1(gammaln1p(1 / c)),
  moment: (order, c) => gamma(1 + order / c),
  entropy: (c) => EULER_GAMMA * (1 - 1 / c) - Math.log(c) + 1,
});

function gumbelPpf(q: Expr): Expr {
  return q.log().neg().log().neg();
}

function gumbelIsf(q: Expr): Expr {
  return q.neg().log1p().neg().log().neg();
}

/**
 * Gumbel's distribution of maxima, with cdf `exp(-exp(-x))`. All its functions run on the device.
 *
 * @example
 * ```ts
 * stats.gumbelR().isf(0.01); // 4.60015
 * ```
 */
export const gumbelR = /* @__PURE__ */ continuous({
  name: 'gumbelR',
  formulas: {
    logpdf: (x) => x.neg().sub(x.neg().exp()),
    sf: (x) => x.neg().exp().neg().expm1().neg(),
    logcdf: (x) => x.neg().exp().neg(),
    logsf: (x) => logFailure(x.neg()),
    ppf: gumbelPpf,
    isf: gumbelIsf,
  },
  moments: () => ({
    mean: EULER_GAMMA,
    variance: Math.PI ** 2 / 6,
    skewness: (12 * Math.sqrt(6) * zeta(3)) / Math.PI ** 3,
    kurtosis: 2.4,
  }),
  entropy: () => EULER_GAMMA + 1,
});

/** `log(-log cdf)`, which is minus the Gumbel variate that has the same cdf. */
function logHazard(x: Expr, c: Expr): Expr {
  return perUnit('log1p', x.neg(), c);
}

function extremeMoments(c: number): Partial<DistributionMoments> {
  const power = momentsOfPower(c);
  if (!power) {
    return {};
  }
  const ifFinite = (order: number, value: number): number => (order * c > -1 ? value : NaN);
  return {
    mean: ifFinite(1, (1 - power.mean) / c),
    variance: ifFinite(2, power.variance / (c * c)),
    skewness: ifFinite(3, -Math.sign(c) * power.skewness),
    kurtosis: ifFinite(4, power.kurtosis),
  };
}

/** For a heavy tail, which is hard to integrate, the binomial expansion of `((1 - E^c) / c)^order`. */
function extremeMoment(order: number, c: number): number | undefined {
  if (order * c <= -1) {
    return Infinity;
  }
  if (order * c > -0.5 || c > -NEARLY_GUMBEL) {
    return undefined;
  }
  let sum = 0;
  for (let k = 0, ways = 1; k <= order; ways *= (k - order) / (k + 1), k++) {
    sum += ways * gamma(1 + k * c);
  }
  return sum / c ** order;
}

/**
 * The generalised extreme value distribution, with cdf `exp(-(1 - c x)^(1/c))`: `genextreme(c)`. As
 * in SciPy, `c` is minus the usual `ξ`, so a negative one gives a heavy tail. All its functions run
 * on the device.
 *
 * @example
 * ```ts
 * stats.genextreme(-0.1).isf(0.01); // 5.84098
 * ```
 */
export const genextreme = /* @__PURE__ */ continuous<['c']>({
  name: 'genextreme',
  shapes: { c: REAL },
  formulas: {
    support: (c) => [
      where(c.lt(0), c.reciprocal(), -Infinity),
      where(c.gt(0), c.reciprocal(), Infinity),
    ],
    logpdf(x, c) {
      const log = logHazard(x, c);
      const power = where(c.eq(1), 0, log.mul(oneMinus(c)));
      return where(log.eq(Infinity), -Infinity, power.sub(log.exp()));
    },
    sf: (x, c) => logHazard(x, c).exp().neg().expm1().neg(),
    logcdf: (x, c) => logHazard(x, c).exp().neg(),
    logsf: (x, c) => logFailure(logHazard(x, c)),
    ppf: (q, c) => perUnit('expm1', gumbelPpf(q), c.neg()),
    isf: (q, c) => perUnit('expm1', gumbelIsf(q), c.neg()),
  },
  moments: extremeMoments,
  moment: extremeMoment,
  entropy: (c) => EULER_GAMMA * (1 - c) + 1,
});
