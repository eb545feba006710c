import { where, type Expr } from '#kernels/formula/expr.js';
import type { Batch } from '#core/batch.js';
import { Call } from '#core/call.js';
import { logRatios, meanOf, semOf, stdOf, varianceOf } from '#core/moments.js';
import { number, readOptions } from '#core/options.js';
import type { Sample } from '#core/sample.js';
import { reductionSchema, type ReductionOptions } from '#core/slicing.js';
import { reduceSlices } from '#core/statistic.js';
import type { Data, Exactly, None, Reduced } from '#core/types.js';

export interface SpreadOptions extends ReductionOptions {
  /** The variance divides by the count less this: by default 1 for `sem` and `gstd`, else 0. */
  ddof?: number;
}

function spread<Result>(
  call: Call,
  a: unknown,
  options: unknown,
  defaultDdof: number,
  statistic: (sample: Sample, ddof: number, batch: Batch) => Expr,
): Result {
  const settings = readOptions(call, options, {
    ...reductionSchema(),
    ddof: number().or(defaultDdof),
  });
  return reduceSlices(call, { a }, settings, (sample, batch) =>
    statistic(sample, settings.ddof, batch),
  );
}

/**
 * The variance, `Σ (x - mean)² / (n - ddof)`. As in NumPy, `ddof` is 0 by default.
 *
 * @example
 * ```ts
 * stats.variance([1, 2, 3, 4]); // 1.25
 * stats.variance([1, 2, 3], { ddof: 1 }); // 1
 * ```
 */
export function variance<A extends Data, const O extends SpreadOptions = None>(
  a: A,
  options?: Exactly<O, SpreadOptions>,
): Reduced<A, O> {
  return spread(new Call('variance', { differentiable: true }), a, options, 0, varianceOf);
}

/**
 * The standard deviation, `√(Σ (x - mean)² / (n - ddof))`. As in NumPy, `ddof` is 0 by default.
 *
 * @example
 * ```ts
 * stats.std([[1, 10], [3, 20]]); // [1, 5]
 * ```
 */
export function std<A extends Data, const O extends SpreadOptions = None>(
  a: A,
  options?: Exactly<O, SpreadOptions>,
): Reduced<A, O> {
  return spread(new Call('std', { differentiable: true }), a, options, 0, stdOf);
}

/**
 * The standard error of the mean, `std / √n`, with `ddof` 1 by default. It needs two observations.
 *
 * @example
 * ```ts
 * stats.sem([1, 5]); // 2
 * ```
 */
export function sem<A extends Data, const O extends SpreadOptions = None>(
  a: A,
  options?: Exactly<O, SpreadOptions>,
): Reduced<A, O> {
  return spread(new Call('sem'), a, options, 1, (sample, ddof) =>
    where(sample.count.gt(1), semOf(sample, ddof), NaN),
  );
}

/**
 * The coefficient of variation, `std / mean`: spread without a unit.
 *
 * @example
 * ```ts
 * stats.variation([1, 3]); // 0.5
 * ```
 */
export function variation<A extends Data, const O extends SpreadOptions = None>(
  a: A,
  options?: Exactly<O, SpreadOptions>,
): Reduced<A, O> {
  return spread(new Call('variation'), a, options, 0, (sample, ddof) =>
    stdOf(sample, ddof).div(meanOf(sample)),
  );
}

/**
 * The geometric standard deviation, `exp(std(log x))` with `ddof` 1 by default: the factor by which
 * log-normal data spreads. A value that is not positive makes it NaN.
 *
 * @example
 * ```ts
 * stats.gstd([1, 10, 100]); // 10
 * ```
 */
export function gstd<A extends Data, const O extends SpreadOptions = None>(
  a: A,
  options?: Exactly<O, SpreadOptions>,
): Reduced<A, O> {
  return spread(new Call('gstd'), a, options, 1, (sample, ddof, batch) => {
    batch.warnIf(
      sample.min().le(0),
      'a slice has a value that is not positive, so its result is NaN',
    );
    return stdOf(logRatios(sample), ddof).exp();
  });
}
