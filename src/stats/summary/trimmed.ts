// Functions that cut, or pull in, a proportion of each end of the sorted slices.
import { columns, lift, where, type Expr } from '#kernels/formula/expr.js';
import type { Batch } from '#core/batch.js';
import { Call } from '#core/call.js';
import type { PublicArray } from '#core/evaluate.js';
import { boolean, either, nullable, number, oneOf, pairOf, readOptions } from '#core/options.js';
import { roundHalfToEven } from '#core/rounding.js';
import { Sample } from '#core/sample.js';
import { shrinkageFor } from '#core/scaling.js';
import {
  reductionSchema,
  sliceSchema,
  type ReductionOptions,
  type SliceOptions,
} from '#core/slicing.js';
import { reduceSlices } from '#core/statistic.js';
import type { Data, Exactly, Mapped, None, Reduced } from '#core/types.js';
import { LenientBatch } from './lenient.js';
import type { Resized } from './results.js';

export interface Trim1Options extends SliceOptions {
  /** The end to cut: `'right'`, the default, for the greatest values. */
  tail?: 'left' | 'right';
}

export interface WinsorizeOptions extends SliceOptions {
  /** The proportion to replace at each end, or one for both; `null` leaves an end as it is. */
  limits?: number | readonly [lower: number | null, upper: number | null] | null;
  /** For each end, whether the number to replace is rounded down (the default) or to the nearest. */
  inclusive?: readonly [lower: boolean, upper: boolean];
}

/** The sorted slices without a proportion of each end. Shorter slices end in NaN. */
function trim(batch: Batch, left: number, right: number): PublicArray {
  const [sample] = batch.samples;
  const cut = (count: number): number => Math.floor(left * count);
  const remaining = (count: number): number =>
    Math.max(0, count - cut(count) - Math.floor(right * count));
  const counts = sample.included ? batch.readNow({ count: sample.count }).count : [sample.length];
  let length = 0;
  for (const count of counts) {
    length = Math.max(length, remaining(count));
  }
  const position = columns(length);
  const values = sample.sorted().take(position.add(sample.byCount(cut)));
  const padded = where(position.lt(sample.byCount(remaining)), values, NaN);
  return batch.compute({ result: batch.resized(padded) }).result;
}

/** How many values `winsorize` replaces at one end of each slice. */
function replacedCount(sample: Sample, proportion: number | null, roundDown: boolean): Expr {
  const round = roundDown ? Math.floor : roundHalfToEven;
  return proportion ? sample.byCount((count) => round(proportion * count)) : lift(0);
}

/**
 * The mean of each slice without its `floor(proportiontocut · n)` least and greatest values.
 *
 * @example
 * ```ts
 * stats.trimMean([1, 2, 3, 4, 100], 0.2); // 3
 * ```
 */
export function trimMean<A extends Data, const O extends ReductionOptions = None>(
  a: A,
  proportiontocut: number,
  options?: Exactly<O, ReductionOptions>,
): Reduced<A, O> {
  const call = new Call('trimMean', { differentiable: true });
  const proportion = number(0, 0.5).read(call, 'proportiontocut', proportiontocut);
  return reduceSlices(call, { a }, readOptions(call, options, reductionSchema()), (sample) => {
    const cut = sample.byCount((count) => Math.floor(proportion * count));
    const position = columns(sample.length);
    const [sorted, end] = [sample.sorted(), sample.count.sub(cut)];
    const shrinkage = shrinkageFor(sorted.take(end.sub(1)).atLeast(sorted.take(cut).neg()));
    const kept = new Sample(sorted, position.ge(cut).and(position.lt(end)));
    return kept.mean(sorted.mul(shrinkage)).div(shrinkage);
  });
}

/**
 * Each slice in ascending order, without its `floor(proportiontocut · n)` least and greatest
 * values. A NaN that is not omitted counts as the greatest value.
 *
 * @example
 * ```ts
 * stats.trimboth([5, 1, 100, 3, 4], 0.2); // [3, 4, 5]
 * ```
 */
export function trimboth<A extends Data, const O extends SliceOptions = None>(
  a: A,
  proportiontocut: number,
  options?: Exactly<O, SliceOptions>,
): Resized<A, O> {
  const call = new Call('trimboth');
  const proportion = number(0, 0.5).read(call, 'proportiontocut', proportiontocut);
  const batch = new LenientBatch(
    call,
    [{ arrays: { a } }],
    readOptions(call, options, sliceSchema()),
  );
  return trim(batch, proportion, proportion) as Resized<A, O>;
}

/**
 * Each slice in ascending order, without the `floor(proportiontocut · n)` values at one end. A NaN
 * that is not omitted counts as the greatest value.
 *
 * @example
 * ```ts
 * stats.trim1([5, 1, 100, 3], 0.25); // [1, 3, 5]
 * ```
 */
export function trim1<A extends Data, const O extends Trim1Options = None>(
  a: A,
  proportiontocut: number,
  options?: Exactly<O, Trim1Options>,
): Resized<A, O> {
  const call = new Call('trim1');
  const proportion = Math.min(1, number(0).read(call, 'proportiontocut', proportiontocut));
  const { tail, ...settings } = readOptions(call, options, {
    ...sliceSchema(),
    tail: oneOf(['left', 'right']).or('right'),
  });
  const batch = new LenientBatch(call, [{ arrays: { a } }], settings);
  const [left, right] = tail === 'left' ? [proportion, 0] : [0, proportion];
  return trim(batch, left, right) as Resized<A, O>;
}

/**
 * The data with a proportion of the most extreme values at each end replaced by the nearest value
 * that is kept. `axis` is `null` by default. A NaN that is not omitted counts as the greatest value.
 *
 * @example
 * ```ts
 * stats.winsorize([5, 1, 100, 3, 4], { limits: 0.2 }); // [5, 3, 5, 3, 4]
 * ```
 */
export function winsorize<A extends Data, const O extends WinsorizeOptions = None>(
  a: A,
  options?: Exactly<O, WinsorizeOptions>,
): Mapped<A, O> {
  const call = new Call('winsorize');
  const { limits, inclusive, ...settings } = readOptions(call, options, {
    ...sliceSchema(null),
    limits: nullable(either(number(0, 1), pairOf(nullable(number(0, 1))))).or(null),
    inclusive: pairOf(boolean()).or([true, true]),
  });
  const [lower, upper] = limits === null || typeof limits === 'number' ? [limits, limits] : limits;
  const batch = new LenientBatch(call, [{ arrays: { a } }], settings);
  const [sample] = batch.samples;
  const last = sample.count.sub(1);
  const low = replacedCount(sample, lower, inclusive[0]).atMost(last);
  const high = last.sub(replacedCount(sample, upper, inclusive[1])).atLeast(low);
  const [floor, ceiling] = [low, high].map((position) => sample.sorted().take(position));
  const raised = sample.values.atLeast(floor);
  const result = where(raised.le(ceiling).or(ceiling.isNaN()), raised, ceiling);
  return batch.compute({ result: batch.mapped(result) }).result as Mapped<A, O>;
}
