import { lift, where, type Expr } from '#kernels/formula/expr.js';
import { Batch } from '#core/batch.js';
import { Call } from '#core/call.js';
import {
  centralMomentOf,
  excessKurtosisOf,
  skewnessOf,
  subtractExactly,
  timesPower,
  wholePower,
} from '#core/moments.js';
import { boolean, either, integer, listOf, nullable, readOptions } from '#core/options.js';
import type { Sample } from '#core/sample.js';
import { invertible } from '#core/scaling.js';
import { reductionSchema, type ReductionOptions } from '#core/slicing.js';
import { reduceSlices } from '#core/statistic.js';
import type { Data, Exactly, None, OptionOr, Reduced } from '#core/types.js';
import { finiteNumber } from './arguments.js';
import type { Stacked } from './results.js';

export interface MomentOptions extends ReductionOptions {
  /** 1 by default. A list of orders adds a first axis to the result. */
  order?: number | readonly number[];
  /** The point to take moments about; each slice's mean by default. */
  center?: number | null;
}

export interface SkewOptions extends ReductionOptions {
  /** False corrects for the bias of a small sample; true by default. */
  bias?: boolean;
}

export interface KurtosisOptions extends SkewOptions {
  /** True, the default, subtracts 3, so that a normal distribution has 0. */
  fisher?: boolean;
}

function momentAbout(sample: Sample, order: number, center: number): Expr {
  const deviations = subtractExactly(sample.values, center);
  const reach = sample.max(deviations.abs());
  // The greatest power, or the sum, can overflow where the mean does not.
  const scale = where(wholePower(reach, order).mul(sample.count).isFinite(), 1, invertible(reach));
  return timesPower(sample.mean(wholePower(deviations.div(scale), order)), scale, order);
}

function momentOf(sample: Sample, order: number, center: number | null): Expr {
  if (center !== null) {
    return momentAbout(sample, order, center);
  }
  return order <= 1
    ? where(sample.count.gt(0), order === 0 ? 1 : 0, NaN)
    : centralMomentOf(sample, order);
}

function warnIfConstant(sample: Sample, batch: Batch): void {
  batch.warnIf(sample.min().eq(sample.max()), 'a slice is constant, so its result is NaN');
}

/**
 * The moment of a given order about the mean or another centre, `Σ (x - center) ** order / n`.
 *
 * @example
 * ```ts
 * stats.moment([1, 2, 6], { order: 3 }); // 6
 * stats.moment([1, 3], { order: [1, 2], center: 0 }); // [2, 5]
 * ```
 */
export function moment<A extends Data, const O extends MomentOptions = None>(
  a: A,
  options?: Exactly<O, MomentOptions>,
): Stacked<A, OptionOr<O, 'order', 1>, O>;
export function moment(a: Data, options?: MomentOptions): unknown {
  const call = new Call('moment');
  const { order, center, ...settings } = readOptions(call, options, {
    ...reductionSchema(),
    order: either(integer(0), listOf(integer(0))).or(1),
    center: nullable(finiteNumber()).or(null),
  });
  if (typeof order === 'number') {
    return reduceSlices(call, { a }, settings, (sample) => momentOf(sample, order, center));
  }
  const batch = new Batch(call, [{ arrays: { a } }], settings);
  const moments = order
    .map((each) => momentOf(batch.samples[0], each, center))
    .reduce((row, next) => row.concat(next), lift(0).widen(0));
  return batch.compute({ result: batch.stacked(moments, [order.length]) }).result;
}

/**
 * The skewness `m₃ / m₂^1.5`, from the central moments: positive when the right tail is the longer.
 * A constant slice gives NaN.
 *
 * @example
 * ```ts
 * stats.skew([1, 2, 6]); // 0.5952
 * ```
 */
export function skew<A extends Data, const O extends SkewOptions = None>(
  a: A,
  options?: Exactly<O, SkewOptions>,
): Reduced<A, O> {
  const call = new Call('skew');
  const settings = readOptions(call, options, { ...reductionSchema(), bias: boolean().or(true) });
  return reduceSlices(call, { a }, settings, (sample, batch) => {
    warnIfConstant(sample, batch);
    return skewnessOf(sample, settings.bias);
  });
}

/**
 * The kurtosis `m₄ / m₂²`, less 3 by default: positive when the tails are heavier than a normal
 * distribution's. A constant slice gives NaN.
 *
 * @example
 * ```ts
 * stats.kurtosis([1, 2, 3, 4, 5]); // -1.3
 * ```
 */
export function kurtosis<A extends Data, const O extends KurtosisOptions = None>(
  a: A,
  options?: Exactly<O, KurtosisOptions>,
): Reduced<A, O> {
  const call = new Call('kurtosis');
  const settings = readOptions(call, options, {
    ...reductionSchema(),
    fisher: boolean().or(true),
    bias: boolean().or(true),
  });
  return reduceSlices(call, { a }, settings, (sample, batch) => {
    warnIfConstant(sample, batch);
    return excessKurtosisOf(sample, settings.bias).add(settings.fisher ? 0 : 3);
  });
}
