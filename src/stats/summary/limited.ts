// Statistics of the values that lie within limits.
import type { Expr } from '#kernels/formula/expr.js';
import type { Batch } from '#core/batch.js';
import { Call } from '#core/call.js';
import { maxOf, meanOf, minOf, semOf, stdOf, varianceOf } from '#core/moments.js';
import { boolean, nullable, number, pairOf, readOptions, type Rule } from '#core/options.js';
import type { Sample } from '#core/sample.js';
import { reductionSchema, type ReductionOptions } from '#core/slicing.js';
import { reduceSlices } from '#core/statistic.js';
import type { Data, Exactly, None, Reduced } from '#core/types.js';

type Limits = readonly [lower: number | null, upper: number | null];
type Inclusive = readonly [lower: boolean, upper: boolean];

export interface TmeanOptions extends ReductionOptions {
  /** Values outside these are left out; `null` leaves a side open. */
  limits?: Limits | null;
  /** Whether a value equal to each limit stays in; `[true, true]` by default. */
  inclusive?: Inclusive;
}

export interface TrimmedSpreadOptions extends TmeanOptions {
  /** The variance divides by the count less this; 1 by default. */
  ddof?: number;
}

export interface TminOptions extends ReductionOptions {
  /** Values below this are left out. */
  lowerlimit?: number | null;
  /** Whether a value equal to the limit stays in; true by default. */
  inclusive?: boolean;
}

export interface TmaxOptions extends ReductionOptions {
  /** Values above this are left out. */
  upperlimit?: number | null;
  /** Whether a value equal to the limit stays in; true by default. */
  inclusive?: boolean;
}

export function limitsRule(): Rule<Limits | null> {
  return nullable(pairOf(nullable(number()))).or(null);
}

function limitsSchema(): { limits: Rule<Limits | null>; inclusive: Rule<Inclusive> } {
  return { limits: limitsRule(), inclusive: pairOf(boolean()).or([true, true]) };
}

/** The batch's sample without the values outside the limits. */
export function withinLimits(
  batch: Batch,
  limits: Limits | null,
  inclusive: Inclusive = [true, true],
): Sample {
  const [lower, upper] = limits ?? [null, null];
  const [sample] = batch.samples;
  const x = sample.values;
  const above = lower === null ? sample : sample.keep(inclusive[0] ? x.ge(lower) : x.gt(lower));
  const within = upper === null ? above : above.keep(inclusive[1] ? x.le(upper) : x.lt(upper));
  if (within !== sample) {
    batch.warnIf(
      within.count.eq(0),
      'a slice has no value within the limits, so its result is NaN',
    );
  }
  return within;
}

function limitedSpread<Result>(
  call: Call,
  a: unknown,
  options: unknown,
  statistic: (sample: Sample, ddof: number) => Expr,
): Result {
  const { limits, inclusive, ddof, ...settings } = readOptions(call, options, {
    ...reductionSchema(),
    ...limitsSchema(),
    ddof: number().or(1),
  });
  return reduceSlices(call, { a }, settings, (_, batch) =>
    statistic(withinLimits(batch, limits, inclusive), ddof),
  );
}

/**
 * The mean of the values within `limits`. As in SciPy, `axis` is `null` by default.
 *
 * @example
 * ```ts
 * stats.tmean([1, 2, 3, 100], { limits: [0, 10] }); // 2
 * ```
 */
export function tmean<A extends Data, const O extends TmeanOptions = None>(
  a: A,
  options?: Exactly<O, TmeanOptions>,
): Reduced<A, O, null> {
  const call = new Call('tmean', { differentiable: true });
  const { limits, inclusive, ...settings } = readOptions(call, options, {
    ...reductionSchema(null),
    ...limitsSchema(),
  });
  return reduceSlices(call, { a }, settings, (_, batch) =>
    meanOf(withinLimits(batch, limits, inclusive)),
  );
}

/**
 * The sample variance of the values within `limits`, `Σ (x - mean)² / (n - ddof)`.
 *
 * @example
 * ```ts
 * stats.tvar([1, 3, 5, 100], { limits: [null, 10] }); // 4
 * ```
 */
export function tvar<A extends Data, const O extends TrimmedSpreadOptions = None>(
  a: A,
  options?: Exactly<O, TrimmedSpreadOptions>,
): Reduced<A, O> {
  return limitedSpread(new Call('tvar', { differentiable: true }), a, options, varianceOf);
}

/**
 * The sample standard deviation of the values within `limits`, `√(Σ (x - mean)² / (n - ddof))`.
 *
 * @example
 * ```ts
 * stats.tstd([1, 2, 3, 100], { limits: [0, 10] }); // 1
 * ```
 */
export function tstd<A extends Data, const O extends TrimmedSpreadOptions = None>(
  a: A,
  options?: Exactly<O, TrimmedSpreadOptions>,
): Reduced<A, O> {
  return limitedSpread(new Call('tstd', { differentiable: true }), a, options, stdOf);
}

/**
 * The standard error of the mean of the values within `limits`, `tstd / √n`.
 *
 * @example
 * ```ts
 * stats.tsem([1, 5, 100], { limits: [0, 10] }); // 2
 * ```
 */
export function tsem<A extends Data, const O extends TrimmedSpreadOptions = None>(
  a: A,
  options?: Exactly<O, TrimmedSpreadOptions>,
): Reduced<A, O> {
  return limitedSpread(new Call('tsem'), a, options, semOf);
}

/**
 * The least value that is not below `lowerlimit`.
 *
 * @example
 * ```ts
 * stats.tmin([-99, 2, 5], { lowerlimit: 0 }); // 2
 * ```
 */
export function tmin<A extends Data, const O extends TminOptions = None>(
  a: A,
  options?: Exactly<O, TminOptions>,
): Reduced<A, O> {
  const call = new Call('tmin');
  const { lowerlimit, inclusive, ...settings } = readOptions(call, options, {
    ...reductionSchema(),
    lowerlimit: nullable(number()).or(null),
    inclusive: boolean().or(true),
  });
  return reduceSlices(call, { a }, settings, (_, batch) =>
    minOf(withinLimits(batch, [lowerlimit, null], [inclusive, true])),
  );
}

/**
 * The greatest value that is not above `upperlimit`.
 *
 * @example
 * ```ts
 * stats.tmax([2, 5, 99], { upperlimit: 10 }); // 5
 * ```
 */
export function tmax<A extends Data, const O extends TmaxOptions = None>(
  a: A,
  options?: Exactly<O, TmaxOptions>,
): Reduced<A, O> {
  const call = new Call('tmax');
  const { upperlimit, inclusive, ...settings } = readOptions(call, options, {
    ...reductionSchema(),
    upperlimit: nullable(number()).or(null),
    inclusive: boolean().or(true),
  });
  return reduceSlices(call, { a }, settings, (_, batch) =>
    maxOf(withinLimits(batch, [null, upperlimit], [true, inclusive])),
  );
}
