import { Call } from '#core/call.js';
import { boolean, readOptions, type Rule } from '#core/options.js';
import { reductionSchema, type ReductionOptions } from '#core/slicing.js';
import { reduceSlices } from '#core/statistic.js';
import type { Data, Exactly, None, Reduced } from '#core/types.js';
import { finiteNumber } from './arguments.js';
import { Directions } from './formulas/directions.js';

export interface CircularOptions extends ReductionOptions {
  /** The upper end of one turn; 2π by default. */
  high?: number;
  /** The lower end of one turn; 0 by default. */
  low?: number;
}

export interface CircstdOptions extends CircularOptions {
  /** True gives the result in radians, whatever the unit of the data. */
  normalize?: boolean;
}

function circularSchema(): ReturnType<typeof reductionSchema> &
  Record<'high' | 'low', Rule<number>> {
  return {
    ...reductionSchema(null),
    high: finiteNumber().or(2 * Math.PI),
    low: finiteNumber().or(0),
  };
}

function periodOf(call: Call, { high, low }: { high: number; low: number }): number {
  if (high <= low) {
    throw call.error(`high must be greater than low, but they are ${high} and ${low}`);
  }
  if (high - low === Infinity) {
    throw call.error(`high - low must be finite, but they are ${high} and ${low}`);
  }
  return high - low;
}

/**
 * The mean of angles or times of day: the direction of the sum of their unit vectors, from `low` to
 * `high`. As in SciPy, `axis` is `null` by default.
 *
 * @example
 * ```ts
 * stats.circmean([23, 3], { high: 24 }); // 1
 * ```
 */
export function circmean<A extends Data, const O extends CircularOptions = None>(
  samples: A,
  options?: Exactly<O, CircularOptions>,
): Reduced<A, O, null> {
  const call = new Call('circmean');
  const settings = readOptions(call, options, circularSchema());
  const period = periodOf(call, settings);
  return reduceSlices(call, { samples }, settings, (_, batch) =>
    new Directions(batch, period).mean(settings.low),
  );
}

/**
 * The circular variance `1 - R`, where `R` is the length of the mean unit vector: 0 if all angles
 * agree, and 1 if they cancel. As in SciPy, `axis` is `null` by default.
 *
 * @example
 * ```ts
 * stats.circvar([300, 60], { high: 360 }); // 0.5
 * ```
 */
export function circvar<A extends Data, const O extends CircularOptions = None>(
  samples: A,
  options?: Exactly<O, CircularOptions>,
): Reduced<A, O, null> {
  const call = new Call('circvar');
  const settings = readOptions(call, options, circularSchema());
  const period = periodOf(call, settings);
  return reduceSlices(call, { samples }, settings, (_, batch) =>
    new Directions(batch, period).variance(),
  );
}

/**
 * The circular standard deviation `√(-2 log R)`, in the unit of the data. For a tight cluster it is
 * close to the ordinary one. As in SciPy, `axis` is `null` by default.
 *
 * @example
 * ```ts
 * stats.circstd([359, 1], { high: 360 }); // 1.000
 * ```
 */
export function circstd<A extends Data, const O extends CircstdOptions = None>(
  samples: A,
  options?: Exactly<O, CircstdOptions>,
): Reduced<A, O, null> {
  const call = new Call('circstd');
  const settings = readOptions(call, options, {
    ...circularSchema(),
    normalize: boolean().or(false),
  });
  const period = periodOf(call, settings);
  const unit = settings.normalize ? 1 : period / (2 * Math.PI);
  return reduceSlices(call, { samples }, settings, (_, batch) =>
    new Directions(batch, period).std().mul(unit),
  );
}
