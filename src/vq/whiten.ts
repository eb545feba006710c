import { where } from '#kernels/formula/expr.js';
import { Call } from '#core/call.js';
import { stdOf } from '#core/moments.js';
import { boolean, readOptions } from '#core/options.js';
import { mapSlices } from '#core/statistic.js';
import type { Data, Mapped } from '#core/types.js';

export interface WhitenOptions {
  /** Throw on NaN or infinity. True by default, but false for a tensor, where it reads the device. */
  checkFinite?: boolean;
}

/**
 * Divides each column by its standard deviation, so that every feature counts alike in k-means.
 * The mean is not removed. A constant column is left as it is, with a warning for host input.
 *
 * @example
 * ```ts
 * vq.whiten([[1, 10], [3, 50]]); // [[1, 0.5], [3, 2.5]]
 * ```
 */
export function whiten<A extends Data>(obs: A, options?: WhitenOptions): Mapped<A> {
  const call = new Call('whiten');
  const { checkFinite } = readOptions(call, options, { checkFinite: boolean().or(undefined) });
  return mapSlices(call, { obs }, { axis: 0, nanPolicy: 'propagate' }, (column, batch) => {
    if (checkFinite ?? batch.path === 'host') {
      batch.failIf(
        column.any(column.values.isFinite().not()),
        'obs must be finite, but has a value that is NaN or infinite',
      );
    }
    const std = stdOf(column, 0);
    batch.warnIf(std.eq(0), 'a column is constant, so it is left as it is');
    return where(std.eq(0), column.values, column.values.div(std));
  });
}
