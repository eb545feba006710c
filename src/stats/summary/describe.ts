import { Batch } from '#core/batch.js';
import { Call } from '#core/call.js';
import { excessKurtosisOf, maxOf, meanOf, minOf, skewnessOf, varianceOf } from '#core/moments.js';
import { boolean, number, readOptions } from '#core/options.js';
import { reductionSchema, type ReductionOptions } from '#core/slicing.js';
import type { Data, Exactly, None, OptionOr, Reduced } from '#core/types.js';

export interface DescribeOptions extends ReductionOptions {
  /** The variance divides by the count less this; 1 by default. */
  ddof?: number;
  /** False corrects the skewness and kurtosis for bias; true by default. */
  bias?: boolean;
}

export interface DescribeResult<Value, Count = number> {
  /** The length of a slice, or with a mask or `nanPolicy: 'omit'` the count of each slice. */
  nobs: Count;
  minmax: [min: Value, max: Value];
  mean: Value;
  variance: Value;
  skewness: Value;
  /** Fisher's: 0 for a normal distribution. */
  kurtosis: Value;
}

type Count<Value, Options> =
  OptionOr<Options, 'mask', null> extends infer Mask
    ? Mask extends null
      ? OptionOr<Options, 'nanPolicy', 'propagate'> extends infer Policy
        ? Policy extends 'omit'
          ? Value
          : number
        : never
      : Value
    : never;

/**
 * The count, extremes, mean, variance, skewness and kurtosis of each slice, in shared passes over
 * the data.
 *
 * @example
 * ```ts
 * const { minmax, variance } = stats.describe([1, 2, 6]);
 * minmax; // [1, 6]
 * variance; // 7
 * ```
 */
export function describe<A extends Data, const O extends DescribeOptions = None>(
  a: A,
  options?: Exactly<O, DescribeOptions>,
): DescribeResult<Reduced<A, O>, Count<Reduced<A, O>, O>>;
export function describe(a: Data, options?: DescribeOptions): DescribeResult<unknown, unknown> {
  const call = new Call('describe');
  const { ddof, bias, ...settings } = readOptions(call, options, {
    ...reductionSchema(),
    ddof: number().or(1),
    bias: boolean().or(true),
  });
  const batch = new Batch(call, [{ arrays: { a } }], settings);
  const [sample] = batch.samples;
  batch.warnIf(sample.count.eq(0), 'a slice has no observations, so its results are NaN');
  const targets = {
    min: batch.reduced(minOf(sample)),
    max: batch.reduced(maxOf(sample)),
    mean: batch.reduced(meanOf(sample)),
    variance: batch.reduced(varianceOf(sample, ddof)),
    skewness: batch.reduced(skewnessOf(sample, bias)),
    kurtosis: batch.reduced(excessKurtosisOf(sample, bias)),
  };
  const { nobs, min, max, ...moments } = sample.included
    ? batch.compute({ ...targets, nobs: { expr: sample.count, shape: batch.shape } })
    : { ...batch.compute(targets), nobs: sample.length };
  return { nobs, minmax: [min, max], ...moments };
}
