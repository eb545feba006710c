import { where } from '#kernels/formula/expr.js';
import {
  chdtr,
  chdtrc,
  chdtri,
  deviance,
  gammainc,
  gammaincc,
  gammainccinv,
  gammaincinv,
  psi,
} from '../../../special/scalar/index.js';
import { continuous } from '../frozen/family.js';
import type { Definition, Estimates } from '../generic/definition.js';
import type { Observations } from '../generic/observations.js';
import { POSITIVE, type ParameterRange } from '../generic/ranges.js';
import { solveIncreasing } from '../generic/search.js';
import { belowOrder, gammaEntropy, logMinusPsi, product } from '../moments.js';
import { drawGamma } from '../sampling.js';
import { logGammaDensity } from '../terms.js';

function gammaEstimate(data: Observations, { a, loc, scale }: Estimates): Estimates {
  if (loc === undefined || scale !== undefined) {
    return {};
  }
  const mean = data.mean() - loc;
  // The log of the arithmetic over the geometric mean, summed from terms that are never negative.
  const logRatio = data.mean((x) => deviance(mean, x - loc)) / mean;
  const shape = a ?? solveIncreasing((t) => logRatio - logMinusPsi(t), 0, Infinity, 0.5 / logRatio);
  return { a: shape, scale: mean / shape };
}

/** The gamma distribution's functions, which only the range of `a` sets apart from Erlang's. */
function gammaDefinition(name: string, range: ParameterRange): Definition<'a'> {
  return {
    name,
    shapes: { a: range },
    support: [0, Infinity],
    formulas: { logpdf: (x, a) => logGammaDensity(x, a) },
    cdf: (x, a) => gammainc(a, x),
    sf: (x, a) => gammaincc(a, x),
    ppf: (q, a) => gammaincinv(a, q),
    isf: (q, a) => gammainccinv(a, q),
    moments: (a) => ({ mean: a, variance: a, skewness: 2 / Math.sqrt(a), kurtosis: 6 / a }),
    moment: (order, a) => product(order, (i) => a + i),
    entropy: gammaEntropy,
    draw: drawGamma,
    estimate: (data, fixed) => (range.integer && !fixed.a ? {} : gammaEstimate(data, fixed)),
  };
}

/**
 * The gamma distribution, with density `x^(a-1) e^-x / Γ(a)`: `gamma(a)`. A rate `β` is `scale: 1 /
 * β`. For tensors, all but the density finishes on the host.
 *
 * @example
 * ```ts
 * stats.gamma(2, { scale: 3 }).mean(); // 6
 * stats.gamma.fit([1, 2, 3, 6], { floc: 0 }).a; // 2.62099
 * ```
 */
export const gamma = /* @__PURE__ */ continuous<['a']>(
  /* @__PURE__ */ gammaDefinition('gamma', POSITIVE),
);

/**
 * The time until the `a`-th event of a Poisson process: `erlang(a)`, a gamma distribution with a
 * whole shape. For tensors, all but the density finishes on the host.
 *
 * @example
 * ```ts
 * stats.erlang(2).sf(1); // 0.735759
 * ```
 */
export const erlang = /* @__PURE__ */ continuous<['a']>(
  /* @__PURE__ */ gammaDefinition('erlang', { atLeast: 1, integer: true }),
);

/**
 * The distribution of the sum of `df` squared standard normal variates: `chi2(df)`. For tensors,
 * all but the density finishes on the host.
 *
 * @example
 * ```ts
 * stats.chi2(3).isf(0.05); // 7.81473
 * ```
 */
export const chi2 = /* @__PURE__ */ continuous<['df']>({
  name: 'chi2',
  shapes: { df: POSITIVE },
  support: [0, Infinity],
  formulas: { logpdf: (x, df) => logGammaDensity(x.mul(0.5), df.mul(0.5)).sub(Math.LN2) },
  cdf: (x, df) => chdtr(df, x),
  sf: (x, df) => chdtrc(df, x),
  ppf: (q, df) => 2 * gammaincinv(df / 2, q),
  isf: (q, df) => chdtri(df, q),
  moments: (df) => ({ mean: df, variance: 2 * df, skewness: Math.sqrt(8 / df), kurtosis: 12 / df }),
  moment: (order, df) => product(order, (i) => df + 2 * i),
  entropy: (df) => gammaEntropy(df / 2) + Math.LN2,
  draw: (random, df) => 2 * drawGamma(random, df / 2),
  estimate(data, fixed) {
    const { a, scale } = gammaEstimate(data, { ...fixed, a: fixed.df && fixed.df / 2 });
    return { df: a && 2 * a, scale: scale && scale / 2 };
  },
});

/**
 * The distribution of the reciprocal of a gamma variate: `invgamma(a)`. For tensors, all but the
 * density finishes on the host.
 *
 * @example
 * ```ts
 * stats.invgamma(3).mean(); // 0.5
 * ```
 */
export const invgamma = /* @__PURE__ */ continuous<['a']>({
  name: 'invgamma',
  shapes: { a: POSITIVE },
  support: [0, Infinity],
  formulas: {
    logpdf(x, a) {
      const [inverse, log] = [x.reciprocal(), x.log()];
      return where(
        inverse.isFinite(),
        logGammaDensity(inverse, a, log.neg()).sub(log.mul(2)),
        -Infinity,
      );
    },
  },
  cdf: (x, a) => gammaincc(a, 1 / x),
  sf: (x, a) => gammainc(a, 1 / x),
  ppf: (q, a) => 1 / gammainccinv(a, q),
  isf: (q, a) => 1 / gammaincinv(a, q),
  moments: (a) =>
    belowOrder(a, {
      mean: 1 / (a - 1),
      variance: 1 / ((a - 1) ** 2 * (a - 2)),
      skewness: (4 * Math.sqrt(a - 2)) / (a - 3),
      kurtosis: (30 * a - 66) / ((a - 3) * (a - 4)),
    }),
  moment: (order, a) => (order < a ? 1 / product(order, (i) => a - 1 - i) : Infinity),
  entropy: (a) => gammaEntropy(a) - 2 * psi(a),
  draw: (random, a) => 1 / drawGamma(random, a),
});
