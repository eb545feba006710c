import { lift, where, type Expr } from '#kernels/formula/expr.js';
import { continuous } from '../frozen/family.js';
import type { WeightedPoints } from '../generic/observations.js';
import { PROBABILITY } from '../generic/ranges.js';
import { oneMinus } from '../terms.js';

/**
 * The uniform distribution from `loc` to `loc + scale`. All its functions run on the device.
 *
 * @example
 * ```ts
 * stats.uniform({ loc: 2, scale: 4 }).cdf(3); // 0.25
 * ```
 */
export const uniform = /* @__PURE__ */ continuous({
  name: 'uniform',
  support: [0, 1],
  formulas: {
    pdf: () => lift(1),
    cdf: (x) => x,
    sf: (x) => oneMinus(x),
    ppf: (q) => q,
    isf: (q) => oneMinus(q),
  },
  moments: () => ({ mean: 0.5, variance: 1 / 12, skewness: 0, kurtosis: -1.2 }),
  moment: (order) => 1 / (order + 1),
  entropy: () => 0,
  estimate(data, fixed) {
    const slack = fixed.scale === undefined ? 0 : fixed.scale - (data.max - data.min);
    const loc = fixed.loc ?? data.min - slack / 2;
    return { loc, scale: data.max - loc };
  },
});

/** The point with the probabilities `below` and `above` on its sides. */
function triangQuantile(below: Expr, above: Expr, c: Expr): Expr {
  const pastMode = c.add(below.mul(oneMinus(c))).div(above.mul(oneMinus(c)).sqrt().add(1));
  return where(below.lt(c), below.mul(c).sqrt(), pastMode);
}

/** The likelihood is convex between observations, so the best mode is one of them. */
function likeliestMode({ points, weights }: WeightedPoints, loc: number, scale: number): number {
  const count = weights?.reduce((sum, weight) => sum + weight) ?? points.length;
  let [best, highest] = [0.5, -Infinity];
  // The log likelihood of the values on each side of the mode, less a term common to all modes.
  let logOdds = 0;
  for (let i = 0, passed = 0; i < points.length; i++) {
    const z = (points[i] - loc) / scale;
    if (!(z > 0 && z < 1)) {
      return z <= 0 ? 0 : 1;
    }
    const [below, above] = [Math.log(z), Math.log1p(-z)];
    const height = logOdds - passed * below - (count - passed) * above;
    [best, highest] = height > highest ? [z, height] : [best, highest];
    const weight = weights?.[i] ?? 1;
    logOdds += weight * (below - above);
    passed += weight;
  }
  return best;
}

/**
 * The triangular distribution from `loc` to `loc + scale`, with its mode at `loc + c · scale`:
 * `triang(c)`. All its functions run on the device.
 *
 * @example
 * ```ts
 * stats.triang(0.25).pdf(0.25); // 2
 * ```
 */
export const triang = /* @__PURE__ */ continuous<['c']>({
  name: 'triang',
  shapes: { c: PROBABILITY },
  support: [0, 1],
  formulas: {
    pdf: (x, c) => where(x.lt(c).or(c.eq(1)), x.div(c), oneMinus(x).div(oneMinus(c))).mul(2),
    cdf(x, c) {
      const pastMode = x.sub(c).mul(oneMinus(x).div(oneMinus(c)).add(1));
      return where(x.lt(c), x.div(c).mul(x), pastMode.add(c));
    },
    sf(x, c) {
      const upToMode = c.sub(x).mul(x.div(c).add(1));
      return where(x.lt(c), upToMode.add(oneMinus(c)), oneMinus(x).square().div(oneMinus(c)));
    },
    ppf: (q, c) => triangQuantile(q, oneMinus(q), c),
    isf: (q, c) => triangQuantile(oneMinus(q), q, c),
  },
  points: (c) => [c],
  moments(c) {
    const spread = 1 - c + c * c;
    return {
      mean: (1 + c) / 3,
      variance: spread / 18,
      skewness: (Math.SQRT2 * (1 - 2 * c) * (1 + c) * (2 - c)) / (5 * spread ** 1.5),
      kurtosis: -0.6,
    };
  },
  entropy: () => 0.5 - Math.LN2,
  bestShapes: (sample, loc, scale) => [likeliestMode(sample, loc, scale)],
});
