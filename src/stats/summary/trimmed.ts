import { columns } from '../../../kernels/formula/expr.js';
import { Call } from '../../core/call.js';
import { boolean, nullable, number, pairOf, readOptions } from '../../core/options.js';
import { Sample } from '../../core/sample.js';
import { reductionSchema, type ReductionOptions } from '../../core/slicing.js';
import { reduceSlices } from '../../core/statistic.js';
import type { Data, Exactly, None, Reduced } from '../../core/types.js';
import { Centred } from './centred.js';

type Limits = readonly [lower: number | null, upper: number | null];

export interface TrimmedSpreadOptions extends ReductionOptions {
  /** Values outside these are left out; `null` leaves a side open. */
  limits?: Limits | null;
  /** Whether a value equal to each limit stays in; `[true, true]` by default. */
  inclusive?: readonly [lower: boolean, upper: boolean];
  /** The variance divides by the count less this; 1 by default. */
  ddof?: number;
}

function withinLimits(
  sample: Sample,
  limits: Limits | null,
  inclusive: readonly boolean[],
): Sample {
  const [lower, upper] = limits ?? [null, null];
  const x = sample.values;
  const above = lower === null ? sample : sample.keep(inclusive[0] ? x.ge(lower) : x.gt(lower));
  return upper === null ? above : above.keep(inclusive[1] ? x.le(upper) : x.lt(upper));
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
  const call = new Call('trimMean');
  const proportion = number(0, 0.5).read(call, 'proportiontocut', proportiontocut);
  return reduceSlices(call, { a }, readOptions(call, options, reductionSchema()), (sample) => {
    const cut = sample.byCount((count) => Math.floor(proportion * count));
    const position = columns(sample.length);
    return new Sample(
      sample.sorted(),
      position.ge(cut).and(position.lt(sample.count.sub(cut))),
    ).mean();
  });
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
  const call = new Call('tstd');
  const settings = readOptions(call, options, {
    ...reductionSchema(),
    limits: nullable(pairOf(nullable(number()))).or(null),
    inclusive: pairOf(boolean()).or([true, true]),
    ddof: number().or(1),
  });
  return reduceSlices(call, { a }, settings, (sample) =>
    new Centred(withinLimits(sample, settings.limits, settings.inclusive)).std(settings.ddof),
  );
}
