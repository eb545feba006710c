import { lift, where, type Expr } from '#kernels/formula/expr.js';
import { continuous } from '../frozen/family.js';
import { centredBell, type Centred } from '../generic/centred.js';
import { erf, meanOver, millsRatio } from '../terms.js';

/** The point from `a` to `b` at which the normal density is highest. */
function modeOf(a: Expr, b: Expr): Expr {
  return a.atLeast(0).atMost(b);
}

/** The log of the normal density at `mode + offset`, over that at `mode`. */
function logDrop(offset: Expr, mode: Expr): Expr {
  return offset.mul(offset.mul(-0.5).sub(mode));
}

/**
 * The log of the normal probability from `low` to `high`, over the density at `mode`. Taking every
 * term relative to that density keeps the digits of an interval that lies far out.
 */
function logMass(low: Expr, high: Expr, mode: Expr): Expr {
  const width = high.sub(low);
  const near = modeOf(low, high).abs();
  const drop = (offset: Expr): Expr => logDrop(offset, near).exp();
  const wide = millsRatio(near).sub(millsRatio(near.add(width)).mul(drop(width)));
  const narrow = meanOver(drop, lift(0), width).mul(width);
  const oneSided = where(width.mul(near.atLeast(1)).lt(0.1), narrow, wide);
  const across = erf(high.mul(Math.SQRT1_2))
    .sub(erf(low.mul(Math.SQRT1_2)))
    .mul(Math.sqrt(Math.PI / 2));
  const offset = mode.neg().atLeast(low.sub(mode)).atMost(high.sub(mode));
  return where(low.lt(0).and(high.gt(0)), across, oneSided)
    .log()
    .add(logDrop(offset, mode));
}

/** The log probability from `low` to `high`, with a small absolute error. */
function logShare(low: Expr, high: Expr, a: Expr, b: Expr): Expr {
  const mode = modeOf(a, b);
  return logMass(low, high, mode)
    .sub(logMass(a, b, mode))
    .atMost(0);
}

function logOfSmaller(log: Expr, logOfRest: Expr): Expr {
  return where(log.lt(logOfRest), log, logOfRest.exp().neg().log1p());
}

/** The distance from the mode, in units of the density's width. */
function aboutMode(a: number, b: number): Centred {
  const mode = Math.min(Math.max(a, 0), b);
  const unit = Math.min(b - a, 1 / Math.max(Math.abs(mode), 1));
  const [low, high] = [a, b].map((end) => (end - mode) / unit);
  return centredBell('truncnorm', mode, unit, {
    logDensity: (y) => -y * unit * ((y * unit) / 2 + mode),
    low: low < -1e3 ? -Infinity : low,
    high: high > 1e3 ? Infinity : high,
  });
}

/**
 * The normal distribution cut to the range from `a` to `b`: `truncnorm(a, b)`. The bounds are in
 * standard deviations from `loc`, and may be infinite. For tensors, `ppf` and `isf` finish on the
 * host.
 *
 * @example
 * ```ts
 * stats.truncnorm(-1, 2).mean(); // 0.229637
 * ```
 */
export const truncnorm = /* @__PURE__ */ continuous<['a', 'b']>({
  name: 'truncnorm',
  shapes: { a: { infinite: true }, b: { above: 'a', infinite: true } },
  formulas: {
    support: (a, b) => [a, b],
    logpdf(x, a, b) {
      const mode = modeOf(a, b);
      return logDrop(x.sub(mode), mode).sub(logMass(a, b, mode));
    },
    cdf: (x, a, b) => logShare(a, x, a, b).exp(),
    sf: (x, a, b) => logShare(x, b, a, b).exp(),
    logcdf: (x, a, b) => logOfSmaller(logShare(a, x, a, b), logShare(x, b, a, b)),
    logsf: (x, a, b) => logOfSmaller(logShare(x, b, a, b), logShare(a, x, a, b)),
  },
  moments: (a, b) => (a === -b ? { mean: 0, skewness: 0 } : {}),
  centred: aboutMode,
});
