import { where, type Expr } from '#kernels/formula/expr.js';
import {
  betainc,
  betaincc,
  betainccinv,
  betaincinv,
  fdtr,
  fdtrc,
  fdtrci,
  fdtri,
  psi,
} from '../../../special/scalar/index.js';
import { continuous } from '../frozen/family.js';
import { POSITIVE } from '../generic/ranges.js';
import { belowOrder, betaEntropy, product } from '../moments.js';
import { drawLogGamma } from '../sampling.js';
import { betaln, logBinomial, oneMinus, SADDLE_POINT_FROM, xlog1py, xlogy } from '../terms.js';

/** `log(x^a y^b / B(a, b))`, given also `(a + b) x - a` free of cancellation. */
function logBetaFactor(a: Expr, b: Expr, x: Expr, y: Expr, shortfall: Expr): Expr {
  return logBinomial(a, b, x, y, shortfall).add(a.div(a.add(b)).mul(b).log());
}

/**
 * The beta distribution on [0, 1], with density `x^(a-1) (1-x)^(b-1) / B(a, b)`: `beta(a, b)`. For
 * tensors, all but the density finishes on the host.
 *
 * @example
 * ```ts
 * stats.beta(2, 3).cdf(0.5); // 0.6875
 * ```
 */
export const beta = /* @__PURE__ */ continuous<['a', 'b']>({
  name: 'beta',
  shapes: { a: POSITIVE, b: POSITIVE },
  support: [0, 1],
  formulas: {
    logpdf(x, a, b) {
      const total = a.add(b);
      const plain = xlogy(a.sub(1), x)
        .add(xlog1py(b.sub(1), x.neg()))
        .sub(betaln(a, b));
      // The smaller of the two shares has the finer digits.
      const deviation = where(a.le(b), x.sub(a.div(total)), x.sub(1).add(b.div(total)));
      const saddle = logBetaFactor(a, b, x, oneMinus(x), deviation.mul(total)).sub(
        x.mul(oneMinus(x)).log(),
      );
      const isInside = x.gt(1e-20).and(x.lt(1));
      return where(a.atMost(b).lt(SADDLE_POINT_FROM), plain, where(isInside, saddle, plain));
    },
  },
  cdf: (x, a, b) => betainc(a, b, x),
  sf: (x, a, b) => betaincc(a, b, x),
  ppf: (q, a, b) => betaincinv(a, b, q),
  isf: (q, a, b) => betainccinv(a, b, q),
  moments(a, b) {
    const n = a + b;
    const [p, q, lean] = [a / n, b / n, (b - a) / n];
    return {
      mean: p,
      variance: (p * q) / (n + 1),
      skewness: (2 * lean * (Math.sqrt(n + 1) / (n + 2))) / Math.sqrt(p * q),
      kurtosis: (6 * ((lean * lean * ((n + 1) / (n + 2))) / (p * q) - 1)) / (n + 3),
    };
  },
  meanAboveOne: (a, b) => -b / (a + b),
  moment: (order, a, b) => product(order, (i) => (a + i) / (a + b + i)),
  entropy: betaEntropy,
  draw: (random, a, b) => 1 / (1 + Math.exp(drawLogGamma(random, b) - drawLogGamma(random, a))),
});

/**
 * Fisher's distribution of the ratio of two mean squares: `f(dfn, dfd)`, with the degrees of
 * freedom of the numerator and of the denominator. For tensors, all but the density finishes on the
 * host.
 *
 * @example
 * ```ts
 * stats.f(5, 12).isf(0.05); // 3.10588
 * ```
 */
export const f = /* @__PURE__ */ continuous<['dfn', 'dfd']>({
  name: 'f',
  shapes: { dfn: POSITIVE, dfd: POSITIVE },
  support: [0, Infinity],
  formulas: {
    logpdf(x, dfn, dfd) {
      const [a, b] = [dfn.mul(0.5), dfd.mul(0.5)];
      const ratio = dfd.div(dfn);
      const sum = x.add(ratio);
      const shortfall = x.sub(1).div(sum).mul(b);
      const regular = logBetaFactor(a, b, x.div(sum), ratio.div(sum), shortfall).sub(x.log());
      return where(x.eq(0), xlogy(a.sub(1), x), regular);
    },
  },
  cdf: (x, dfn, dfd) => fdtr(dfn, dfd, x),
  sf: (x, dfn, dfd) => fdtrc(dfn, dfd, x),
  ppf: (q, dfn, dfd) => fdtri(dfn, dfd, q),
  isf: (q, dfn, dfd) => fdtrci(dfn, dfd, q),
  moments(m, n) {
    const spread = m * (m + (n - 2));
    return belowOrder(n / 2, {
      mean: n / (n - 2),
      variance: (2 * (n / (n - 2) / m) ** 2 * spread) / (n - 4),
      skewness: ((2 * m + n - 2) * Math.sqrt((8 * (n - 4)) / spread)) / (n - 6),
      kurtosis: (12 * (5 * n - 22 + ((n - 4) * (n - 2) ** 2) / spread)) / ((n - 6) * (n - 8)),
    });
  },
  meanAboveOne: (_, n) => 2 / (n - 2),
  moment: (order, m, n) =>
    2 * order < n ? product(order, (i) => ((m + 2 * i) * n) / (m * (n - 2 - 2 * i))) : Infinity,
  entropy: (m, n) =>
    betaEntropy(m / 2, n / 2) + Math.log(n / m) + 2 * (psi((m + n) / 2) - psi(n / 2)),
  draw: (random, m, n) =>
    (n / m) * Math.exp(drawLogGamma(random, m / 2) - drawLogGamma(random, n / 2)),
});
