import { where } from '#kernels/formula/expr.js';
import { Batch } from '#core/batch.js';
import { Call } from '#core/call.js';
import { oneOf, readOptions } from '#core/options.js';
import {
  reductionSchema,
  sliceSchema,
  type ReductionOptions,
  type SliceOptions,
} from '#core/slicing.js';
import type { Data, Exactly, None, Reduced } from '#core/types.js';
import { RANK_METHODS, Ranking, ranksOf, type RankMethod } from './formulas/ranks.js';
import { LenientBatch } from './lenient.js';
import type { MappedOrFlat } from './results.js';

export interface RankdataOptions extends SliceOptions {
  /**
   * What tied values get: the `'average'` (by default), `'min'` or `'max'` of their ranks, their rank
   * among the distinct values (`'dense'`), or ranks in the order in which they occur (`'ordinal'`).
   */
  method?: RankMethod;
}

export interface ModeResult<Value> {
  mode: Value;
  /** How often the mode occurs. */
  count: Value;
}

/**
 * The rank of each value in its slice, from 1. As in SciPy, `axis` is `null` by default, which
 * flattens the result. Entries that are masked or omitted give NaN.
 *
 * @example
 * ```ts
 * stats.rankdata([10, 30, 20, 20]); // [1, 4, 2.5, 2.5]
 * stats.rankdata([10, 30, 20, 20], { method: 'dense' }); // [1, 3, 2, 2]
 * ```
 */
export function rankdata<A extends Data, const O extends RankdataOptions = None>(
  a: A,
  options?: Exactly<O, RankdataOptions>,
): MappedOrFlat<A, O> {
  const call = new Call('rankdata');
  const { method, ...settings } = readOptions(call, options, {
    ...sliceSchema(null),
    method: oneOf(RANK_METHODS).or('average'),
  });
  const batch = new Batch(call, [{ arrays: { a } }], settings);
  const [sample] = batch.samples;
  const ranks = batch.mapped(ranksOf(sample, method));
  const result = settings.axis === null ? { ...ranks, shape: [sample.length] } : ranks;
  return batch.compute({ result }).result as MappedOrFlat<A, O>;
}

/**
 * The factor by which ties shrink the variance of a rank statistic, `1 - Σ (t³ - t) / (n³ - n)` over
 * the groups of `t` equal ranks. It is 1 for fewer than two values.
 *
 * @example
 * ```ts
 * stats.tiecorrect([1, 2.5, 2.5, 4]); // 0.9
 * ```
 */
export function tiecorrect<A extends Data, const O extends ReductionOptions = None>(
  rankvals: A,
  options?: Exactly<O, ReductionOptions>,
): Reduced<A, O> {
  const call = new Call('tiecorrect');
  const batch = new Batch(
    call,
    [{ arrays: { rankvals } }],
    readOptions(call, options, reductionSchema()),
  );
  const [sample] = batch.samples;
  const n = sample.count;
  const { ties } = new Ranking(sample);
  // n³ - Σ t³ as a sum of terms that are not negative, so that it is exactly 0 if all are tied.
  const untied = sample.sum(n.sub(ties).mul(n.add(ties)));
  const factor = where(n.lt(2), 1, untied.div(n.mul(n.square().sub(1))));
  return batch.compute({ result: batch.reduced(factor) }).result as Reduced<A, O>;
}

/**
 * The most common value of each slice, the least such if there are several, and its count. NaNs
 * that are not omitted count as one value, greater than all others.
 *
 * @example
 * ```ts
 * const { mode, count } = stats.mode([3, 1, 3, 2]);
 * mode; // 3
 * count; // 2
 * ```
 */
export function mode<A extends Data, const O extends ReductionOptions = None>(
  a: A,
  options?: Exactly<O, ReductionOptions>,
): ModeResult<Reduced<A, O>> {
  const call = new Call('mode');
  const batch = new LenientBatch(
    call,
    [{ arrays: { a } }],
    readOptions(call, options, reductionSchema()),
  );
  const [sample] = batch.samples;
  batch.warnIf(sample.count.eq(0), 'a slice has no observations, so its mode is NaN');
  const sorted = sample.sorted();
  const { ties } = new Ranking(sample, sorted);
  const most = ties.max();
  const nans = sample.sum(sample.values.isNaN());
  const least = where(ties.eq(most), sorted, NaN).min();
  return batch.compute({
    mode: batch.reduced(where(most.ge(nans.atLeast(1)), least, NaN)),
    count: batch.reduced(most.atLeast(nans)),
  }) as ModeResult<Reduced<A, O>>;
}
