import { Call } from '../../core/call.js';
import { number, readOptions } from '../../core/options.js';
import { sliceSchema, type SliceOptions } from '../../core/slicing.js';
import { mapSlices } from '../../core/statistic.js';
import type { Data, Exactly, Mapped, None } from '../../core/types.js';
import { Centred } from './centred.js';

export interface ZscoreOptions extends SliceOptions {
  /** The variance divides by the count less this; 0 by default. */
  ddof?: number;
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
  const call = new Call('zscore');
  const settings = readOptions(call, options, { ...sliceSchema(), ddof: number().or(0) });
  return mapSlices(call, { a }, settings, (sample, batch) => {
    const centred = new Centred(sample);
    const variance = centred.unitVariance(settings.ddof);
    batch.warnIf(variance.eq(0), 'a slice is constant, so its scores are NaN');
    return centred.deviations.div(variance.sqrt());
  });
}
