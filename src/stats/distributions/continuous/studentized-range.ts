import { ndtri } from '../../../special/scalar/index.js';
import { continuous } from '../frozen/family.js';
import { centredBell } from '../generic/centred.js';
import type { DistributionMoments, RandomSource } from '../generic/definition.js';
import { Measure } from '../generic/measure.js';
import { DEGREES_OF_FREEDOM } from '../generic/ranges.js';
import { belowOrder, fromRawMoments, haveCancelled, momentsOfProduct } from '../moments.js';
import { drawMeanSquare } from '../sampling.js';
import { inverseMoment, inverseMoments, ratioLogDensity, ratioTail } from './chi-ratio.js';
import { normalRange } from './normal-range.js';

/** The upper tail, for any `x` and valid `k` and `df`. */
export function studentizedRangeSf(x: number, k: number, df: number): number {
  if (!(x > 0 && x < Infinity)) {
    return Number.isNaN(x) ? NaN : Number(x <= 0);
  }
  return ratioTail('studentizedRange', normalRange(k), x, df, true);
}

function studentizedRangeLogpdf(x: number, k: number, df: number): number {
  if (x === 0 && k !== 2) {
    return k < 2 ? Infinity : -Infinity;
  }
  // The density of the range of two values is flat at zero.
  return ratioLogDensity('studentizedRange', normalRange(k), x || 1e-100, df);
}

function drawStudentizedRange(random: RandomSource, k: number, df: number): number {
  // The least of k uniform variates, and then the greatest of the k - 1 above it.
  const logAbove = Math.log(random.uniform()) / k;
  const beyondGreatest = -Math.exp(logAbove) * Math.expm1(Math.log(random.uniform()) / (k - 1));
  const range = -ndtri(beyondGreatest) - ndtri(-Math.expm1(logAbove));
  return Math.max(range, 0) / Math.sqrt(drawMeanSquare(random, df));
}

function studentizedRangeMoment(order: number, k: number, df: number): number {
  if (order >= df) {
    return Infinity;
  }
  const { logDensity, peak } = normalRange(k);
  const range = new Measure('studentizedRange', logDensity, 0, Infinity);
  const { value, logScale } = range.integrate(0, Infinity, [peak(order, 0)], {
    at: (w) => w ** order,
  });
  return value * Math.exp(logScale) * inverseMoment(order, df);
}

function studentizedRangeMoments(k: number, df: number): DistributionMoments {
  const moments = belowOrder(
    df,
    fromRawMoments((order) => studentizedRangeMoment(order, k, df)),
  );
  if (!(haveCancelled(moments) && df > 6)) {
    return moments;
  }
  const { logDensity } = normalRange(k);
  const origin = studentizedRangeMoment(1, k, Infinity);
  const range = centredBell('studentizedRange', origin, 1, {
    logDensity: (y) => logDensity(origin + y),
    low: -origin,
  });
  return momentsOfProduct(range.all(), inverseMoments('studentizedRange', df));
}

/**
 * The distribution of the range of `k` normal variates over an estimate of their standard deviation
 * that has `df` degrees of freedom: `studentizedRange(k, df)`. Tukey's test rests on it. Its
 * functions are integrals, so for tensors they all finish on the host.
 *
 * @example
 * ```ts
 * stats.studentizedRange(3, 12).isf(0.05); // 3.77293
 * ```
 */
export const studentizedRange = /* @__PURE__ */ continuous<['k', 'df']>({
  name: 'studentizedRange',
  shapes: { k: { above: 1 }, df: DEGREES_OF_FREEDOM },
  support: [0, Infinity],
  logpdf: studentizedRangeLogpdf,
  cdf: (x, k, df) => ratioTail('studentizedRange', normalRange(k), x, df, false),
  sf: studentizedRangeSf,
  moments: studentizedRangeMoments,
  moment: studentizedRangeMoment,
  draw: drawStudentizedRange,
});
