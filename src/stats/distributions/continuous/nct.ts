import { LOG_SQRT_2PI, ndtr } from '../../../special/scalar/index.js';
import { continuous } from '../frozen/family.js';
import type { DistributionMoments } from '../generic/definition.js';
import { DEGREES_OF_FREEDOM, REAL } from '../generic/ranges.js';
import { fromRawMoments, haveCancelled, momentsOfProduct } from '../moments.js';
import { drawMeanSquare } from '../sampling.js';
import {
  inverseMoment,
  inverseMoments,
  ratioLogDensity,
  ratioTail,
  type Numerator,
} from './chi-ratio.js';

/** The raw moments of a normal variate with mean `nc`, and of the reciprocal of `S`, multiply. */
function nctMoment(order: number, df: number, nc: number): number {
  let [previous, normal] = [1, nc];
  for (let k = 1; k < order; k++) {
    [previous, normal] = [normal, nc * normal + k * previous];
  }
  if (order >= df) {
    return order % 2 === 0 ? Infinity : NaN;
  }
  return normal * inverseMoment(order, df);
}

function nctMoments(df: number, nc: number): DistributionMoments {
  const moments = fromRawMoments((order) => (order < df ? nctMoment(order, df, nc) : NaN));
  const normal = { mean: nc, variance: 1, skewness: 0, kurtosis: 0 };
  return haveCancelled(moments) && df > 6
    ? momentsOfProduct(normal, inverseMoments('nct', df))
    : moments;
}

/** The positive part of a normal variate with mean `nc`. */
function shiftedNormal(nc: number): Numerator {
  return {
    logDensity: (w) => -((w - nc) ** 2) / 2 - LOG_SQRT_2PI,
    peak(power, decay) {
      const root = Math.sqrt(nc * nc + 4 * (power + 1) * (1 + decay));
      return nc > 0 ? (nc + root) / (2 * (1 + decay)) : (2 * (power + 1)) / (root - nc);
    },
  };
}

/** Nearer to zero than this, the functions are those at zero to within rounding. */
const NEARLY_ZERO = 1e-100;

function nctCdf(x: number, df: number, nc: number): number {
  if (Math.abs(x) < NEARLY_ZERO || df === Infinity) {
    return ndtr(x - nc);
  }
  return x < 0
    ? ratioTail('nct', shiftedNormal(-nc), -x, df, true)
    : Math.min(ndtr(-nc) + ratioTail('nct', shiftedNormal(nc), x, df, false), 1);
}

/**
 * The noncentral t distribution, of `(Z + nc) / S` where `df S²` is chi-squared: `nct(df, nc)`. It
 * gives the power of a t-test. Its functions are integrals, so for tensors they all finish on the
 * host.
 *
 * @example
 * ```ts
 * stats.nct(10, 2).sf(2.228); // 0.439599
 * ```
 */
export const nct = /* @__PURE__ */ continuous<['df', 'nc']>({
  name: 'nct',
  shapes: { df: DEGREES_OF_FREEDOM, nc: REAL },
  logpdf: (x, df, nc) =>
    ratioLogDensity('nct', shiftedNormal(x < 0 ? -nc : nc), Math.max(Math.abs(x), NEARLY_ZERO), df),
  cdf: nctCdf,
  sf: (x, df, nc) => nctCdf(-x, df, -nc),
  moments: nctMoments,
  moment: nctMoment,
  draw: (random, df, nc) => (random.normal() + nc) / Math.sqrt(drawMeanSquare(random, df)),
});
