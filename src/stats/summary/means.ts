import { where } from '../../../kernels/formula/expr.js';
import { Call } from '../../core/call.js';
import { optionalArray, readOptions } from '../../core/options.js';
import { reductionSchema, type ReductionOptions } from '../../core/slicing.js';
import { reduceSlices, weightsIfAny, type Statistic } from '../../core/statistic.js';
import type { Data, Exactly, None, Reduced } from '../../core/types.js';

export interface MeanOptions extends ReductionOptions {
  /** Broadcast against the data; equal by default. */
  weights?: Data;
}

function weightedMean<Result>(
  name: string,
  a: unknown,
  options: unknown,
  statistic: Statistic,
): Result {
  const call = new Call(name);
  const settings = readOptions(call, options, { ...reductionSchema(), weights: optionalArray() });
  return reduceSlices(call, { a, ...weightsIfAny(settings.weights) }, settings, statistic);
}

/**
 * The geometric mean, `exp(Σ w log x / Σ w)`: the average of ratios and growth factors.
 * A zero makes it zero, and a negative value NaN.
 *
 * @example
 * ```ts
 * stats.gmean([1, 4]); // 2
 * stats.gmean([[1, 4], [3, 27]], { axis: 1 }); // [2, 9]
 * ```
 */
export function gmean<A extends Data, const O extends MeanOptions = None>(
  a: A,
  options?: Exactly<O, MeanOptions>,
): Reduced<A, O> {
  return weightedMean('gmean', a, options, (sample, _, weights) =>
    sample.mean(sample.values.log(), weights).exp(),
  );
}

/**
 * The harmonic mean, `Σ w / Σ (w / x)`: the average of rates.
 * A zero makes it zero, and a negative value NaN.
 *
 * @example
 * ```ts
 * stats.hmean([40, 60]); // 48
 * ```
 */
export function hmean<A extends Data, const O extends MeanOptions = None>(
  a: A,
  options?: Exactly<O, MeanOptions>,
): Reduced<A, O> {
  return weightedMean('hmean', a, options, (sample, batch, weights) => {
    const negative = sample.min().lt(0);
    batch.warnIf(negative, 'a slice has a negative value, so its result is NaN');
    return where(
      negative,
      NaN,
      sample.mean(sample.values.abs().reciprocal(), weights).reciprocal(),
    );
  });
}
