import { lift, where, type Expr } from '#kernels/formula/expr.js';
import { continuous } from '../frozen/family.js';
import { centredBell, type Centred } from '../generic/centred.js';
import { log1mexp } from '../generic/formulas.js';
import { logNormalDensity, meanOver, millsRatio, oneMinus } from '../terms.js';

/** Minus the slope of Mills' ratio, `1 - x M(x)`; far out, by Laplace's continued fraction. */
function millsSlope(x: Expr): Expr {
  let rest = lift(0);
  for (let k = 20; k > 0; k--) {
    rest = lift(k).div(x.add(rest));
  }
  const size = millsRatio(x.abs());
  // M(x) + M(-x) is the reciprocal of the normal density.
  const ratio = where(x.lt(0), logNormalDensity(x).neg().exp().sub(size), size);
  return where(x.lt(5), oneMinus(x.mul(ratio)), rest.div(x.add(rest)));
}

/** `(x / mu - 1) / √x`. */
function standardized(x: Expr, mu: Expr): Expr {
  const root = x.sqrt();
  return where(mu.isFinite(), x.sub(mu).div(root).div(mu), root.reciprocal().neg());
}

/**
 * The logs of the cdf and the sf. With `u, v = (x / mu ∓ 1) / √x`, these are the normal density at `u`
 * times `M(-u) + M(v)` and `M(u) - M(v)`, which avoids the overflowing factor `exp(2 / mu)`.
 */
function logTails(x: Expr, mu: Expr): { lower: Expr; upper: Expr } {
  const root = x.sqrt();
  const u = standardized(x, mu);
  const gap = lift(2).div(root);
  const [near, far] = [millsRatio(u.abs()), millsRatio(u.add(gap))];
  const logDensity = logNormalDensity(u);
  const lower = near.add(far).log().add(logDensity);
  // Where the two ratios are close, their difference is the integral of the slope between them.
  const isClose = gap.lt(u.atLeast(1).mul(0.03));
  const difference = where(isClose, meanOver(millsSlope, u, gap).mul(gap), near.sub(far));
  const upper = difference.log().add(logDensity);
  const isUpper = u.ge(0).or(isClose);
  return {
    lower: where(isUpper, log1mexp(upper), lower),
    upper: where(isUpper, upper, log1mexp(lower)),
  };
}

/** In standard deviations from the mean, which a small `mu` makes too fine for the floats of `x`. */
function aboutMean(mu: number): Centred {
  const ratio = Math.sqrt(mu);
  return centredBell('invgauss', mu, mu * ratio, {
    logDensity: (y) => -(y * y) / (2 * (1 + ratio * y)) - 1.5 * Math.log1p(ratio * y),
    low: Math.max(-0.999 / ratio, -1e3),
  });
}

function invgaussMoment(order: number, mu: number): number {
  let [previous, current] = [1, mu];
  for (let k = 1; k < order; k++) {
    [previous, current] = [current, mu * mu * ((2 * k - 1) * current + previous)];
  }
  return current;
}

/**
 * The inverse Gaussian distribution of the time that a Brownian motion with drift takes to reach a
 * level: `invgauss(mu)`. For a mean `m` and a shape `λ`, `mu` is `m / λ` and `scale` is `λ`. An
 * infinite `mu` gives Lévy's distribution. For tensors, `ppf` and `isf` finish on the host.
 *
 * @example
 * ```ts
 * stats.invgauss(0.5).cdf(0.5); // 0.627698
 * ```
 */
export const invgauss = /* @__PURE__ */ continuous<['mu']>({
  name: 'invgauss',
  shapes: { mu: { above: 0, infinite: true } },
  support: [0, Infinity],
  formulas: {
    logpdf(x, mu) {
      const regular = logNormalDensity(standardized(x, mu)).sub(x.log().mul(1.5));
      return where(x.eq(0), -Infinity, regular);
    },
    logcdf: (x, mu) => logTails(x, mu).lower,
    logsf: (x, mu) => logTails(x, mu).upper,
  },
  moments: (mu) => ({
    mean: mu,
    variance: mu ** 3,
    skewness: 3 * Math.sqrt(mu),
    kurtosis: 15 * mu,
  }),
  moment: invgaussMoment,
  centred: (mu) => (mu < 0.01 ? aboutMean(mu) : undefined),
  // Michael, Schucany and Haas (1976): one of the two points that give the same chi-squared variate.
  draw(random, mu) {
    if (mu === Infinity) {
      return random.normal() ** -2;
    }
    const half = (mu * random.normal() ** 2) / 2;
    const ratio = 1 + half + Math.sqrt(half * (half + 2));
    return random.uniform() * (1 + ratio) < ratio ? mu / ratio : mu * ratio;
  },
  estimate(data, fixed) {
    const { loc } = fixed;
    if (loc === undefined || fixed.mu !== undefined) {
      return {};
    }
    const mean = data.mean() - loc;
    const scale = fixed.scale ?? 1 / data.mean((x) => ((x - loc) / mean - 1) ** 2 / (x - loc));
    return { mu: mean / scale, scale };
  },
});
