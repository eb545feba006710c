// Location and spread from order statistics, which outliers do not move.
import { where, type Expr } from '#kernels/formula/expr.js';
import type { Batch } from '#core/batch.js';
import { Call } from '#core/call.js';
import { meanOf } from '#core/moments.js';
import { callback, either, number, oneOf, pairOf, readOptions, type Rule } from '#core/options.js';
import { perRow } from '#core/per-row.js';
import type { Sample } from '#core/sample.js';
import { reductionSchema, type ReductionOptions } from '#core/slicing.js';
import { reduceSlices } from '#core/statistic.js';
import type { Data, Exactly, None, Reduced } from '#core/types.js';
import { numericFunction } from '#core/user-function.js';
import {
  medianOf,
  middleOf,
  quantileMethods,
  quantileOf,
  type QuantileMethod,
} from './formulas/quantiles.js';

/** The upper quartile of the standard normal distribution. */
const NORMAL_QUARTILE = 0.6744897501960817;

export interface IqrOptions extends ReductionOptions {
  /** The two percentiles, in either order; `[25, 75]` by default. */
  rng?: readonly [number, number];
  /** Divides the result. `'normal'` makes it estimate the deviation of normal data. */
  scale?: number | 'normal';
  /** `'linear'` by default. */
  interpolation?: QuantileMethod;
}

export interface MedianAbsDeviationOptions extends ReductionOptions {
  /**
   * What the deviations are from; `'median'` by default. A function gets the values that count in
   * one slice at a time, so it has to read from the device.
   */
  center?: 'median' | 'mean' | ((values: Float64Array) => number);
  /** Divides the result. `'normal'` makes it estimate the deviation of normal data. */
  scale?: number | 'normal';
}

function scaleRule(): Rule<number | 'normal'> {
  return either(number(), oneOf(['normal'])).or(1);
}

type Center = NonNullable<MedianAbsDeviationOptions['center']>;

/** The centre of each slice, less `origin`. */
function centreOf(sample: Sample, batch: Batch, center: Center, origin: Expr): Expr {
  if (typeof center === 'string') {
    return center === 'median'
      ? medianOf(sample, origin)
      : meanOf(sample.with(sample.values.sub(origin)));
  }
  const locate = numericFunction(batch.call, 'center', center);
  const { values, origins } = batch.readNow({ values: sample.fill(NaN), origins: origin });
  const centres = origins.map((offset, row) => {
    const slice = values.subarray(row * sample.length, (row + 1) * sample.length);
    const counted = slice.filter((value) => !Number.isNaN(value));
    return counted.length > 0 ? locate(counted) - offset : NaN;
  });
  return perRow(centres);
}

function medianDeviation(sample: Sample, batch: Batch, center: Center): Expr {
  const origin = middleOf(sample);
  const shifted = sample.values.sub(origin);
  const centre = centreOf(sample, batch, center, origin);
  return where(centre.isFinite(), medianOf(sample.with(shifted.sub(centre).abs())), NaN);
}

/**
 * The median: the middle value of each slice, or the mean of the middle two.
 *
 * @example
 * ```ts
 * stats.median([1, 100, 2, 4]); // 3
 * ```
 */
export function median<A extends Data, const O extends ReductionOptions = None>(
  a: A,
  options?: Exactly<O, ReductionOptions>,
): Reduced<A, O> {
  const call = new Call('median');
  return reduceSlices(call, { a }, readOptions(call, options, reductionSchema()), (sample) =>
    medianOf(sample),
  );
}

/**
 * The interquartile range: the 75th percentile less the 25th. As in SciPy, `axis` is `null` by default.
 *
 * @example
 * ```ts
 * stats.iqr([1, 2, 3, 4, 100]); // 2
 * ```
 */
export function iqr<A extends Data, const O extends IqrOptions = None>(
  x: A,
  options?: Exactly<O, IqrOptions>,
): Reduced<A, O, null> {
  const call = new Call('iqr');
  const { rng, scale, interpolation, ...settings } = readOptions(call, options, {
    ...reductionSchema(null),
    rng: pairOf(number(0, 100)).or([25, 75]),
    scale: scaleRule(),
    interpolation: oneOf(quantileMethods()).or('linear'),
  });
  const p = [Math.min(...rng) / 100, Math.max(...rng) / 100];
  return reduceSlices(call, { x }, settings, (sample) => {
    const ends = quantileOf(sample, p, interpolation, middleOf(sample));
    return ends
      .take(1)
      .sub(ends.take(0))
      .div(scale === 'normal' ? 2 * NORMAL_QUARTILE : scale);
  });
}

/**
 * The median absolute deviation, `median(|x - median(x)|)`.
 *
 * @example
 * ```ts
 * stats.medianAbsDeviation([1, 2, 4, 7, 100]); // 3
 * ```
 */
export function medianAbsDeviation<
  A extends Data,
  const O extends MedianAbsDeviationOptions = None,
>(x: A, options?: Exactly<O, MedianAbsDeviationOptions>): Reduced<A, O> {
  const call = new Call('medianAbsDeviation');
  const { center, scale, ...settings } = readOptions(call, options, {
    ...reductionSchema(),
    center: either(oneOf(['median', 'mean']), callback<(values: Float64Array) => number>()).or(
      'median',
    ),
    scale: scaleRule(),
  });
  return reduceSlices(call, { x }, settings, (sample, batch) =>
    medianDeviation(sample, batch, center).div(scale === 'normal' ? NORMAL_QUARTILE : scale),
  );
}
