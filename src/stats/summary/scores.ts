import type { Expr } from '#kernels/formula/expr.js';
import type { Batch } from '#core/batch.js';
import { Call } from '#core/call.js';
import { Centred } from '#core/centred.js';
import { toInput } from '#core/input.js';
import { logRatios } from '#core/moments.js';
import { number, readOptions, type Rule } from '#core/options.js';
import type { Sample } from '#core/sample.js';
import { sliceSchema, type SliceOptions, type SliceSchema } from '#core/slicing.js';
import { mapSlices } from '#core/statistic.js';
import type { Data, Exactly, Mapped, None, Together } from '#core/types.js';
import { axesFromEnd } from './arguments.js';
import { LenientBatch } from './lenient.js';

export interface ZscoreOptions extends SliceOptions {
  /** The variance divides by the count less this; 0 by default. */
  ddof?: number;
}

function scoreSchema(): SliceSchema & { ddof: Rule<number> } {
  return { ...sliceSchema(), ddof: number().or(0) };
}

function standardise(sample: Sample, batch: Batch, ddof: number): Expr {
  const centred = new Centred(sample);
  const variance = centred.unitVariance(ddof);
  batch.warnIf(variance.eq(0), 'a slice is constant, so its scores are NaN');
  return centred.deviations.div(variance.sqrt());
}

/**
 * Standard scores, `(x - mean) / std` within each slice. A constant slice gives NaN, and so do
 * entries that are masked or omitted.
 *
 * @example
 * ```ts
 * stats.zscore([1, 2, 3], { ddof: 1 }); // [-1, 0, 1]
 * ```
 */
export function zscore<A extends Data, const O extends ZscoreOptions = None>(
  a: A,
  options?: Exactly<O, ZscoreOptions>,
): Mapped<A, O> {
  const call = new Call('zscore', { differentiable: true });
  const settings = readOptions(call, options, scoreSchema());
  return mapSlices(call, { a }, settings, (sample, batch) =>
    standardise(sample, batch, settings.ddof),
  );
}

/**
 * Geometric standard scores: `zscore` of the logarithms, for data that is about log-normal. A slice
 * with a value that is not positive gives NaN.
 *
 * @example
 * ```ts
 * stats.gzscore([1, 10, 100], { ddof: 1 }); // [-1, 0, 1]
 * ```
 */
export function gzscore<A extends Data, const O extends ZscoreOptions = None>(
  a: A,
  options?: Exactly<O, ZscoreOptions>,
): Mapped<A, O> {
  const call = new Call('gzscore');
  const settings = readOptions(call, options, scoreSchema());
  return mapSlices(call, { a }, settings, (sample, batch) => {
    batch.warnIf(
      sample.min().le(0),
      'a slice has a value that is not positive, so its scores are NaN',
    );
    return standardise(logRatios(sample), batch, settings.ddof);
  });
}

/**
 * Standard scores against another sample: `(scores - mean) / std`, with the mean and deviation of
 * each slice of `compare`. `axis` and `mask` refer to `compare`.
 *
 * @example
 * ```ts
 * stats.zmap([0, 5], [1, 3]); // [-2, 3]
 * ```
 */
export function zmap<S extends Data, C extends Data, const O extends ZscoreOptions = None>(
  scores: S,
  compare: C,
  options?: Exactly<O, ZscoreOptions>,
): Mapped<Together<S, C>, O> {
  const call = new Call('zmap');
  const { axis, nanPolicy, mask, ddof } = readOptions(call, options, scoreSchema());
  const reference = toInput(call, 'compare', compare);
  const batch = new LenientBatch(
    call,
    [{ arrays: { compare: reference }, mask }, { arrays: { scores } }],
    { axis: axesFromEnd(call, axis, reference.shape), nanPolicy },
  );
  const [sample, { values }] = batch.samples;
  const centred = new Centred(sample);
  const variance = centred.unitVariance(ddof);
  const result = centred.deviationsOf(values).div(variance.sqrt());
  return batch.compute({ result: batch.mapped(result, 1) }).result as Mapped<Together<S, C>, O>;
}
