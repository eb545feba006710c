import { where, type Expr } from '#kernels/formula/expr.js';
import type { Batch } from '#core/batch.js';
import { Call } from '#core/call.js';
import { meanOf } from '#core/moments.js';
import { optionalArray, readOptions } from '#core/options.js';
import type { Sample } from '#core/sample.js';
import { unitOf } from '#core/scaling.js';
import { reductionSchema, type ReductionOptions } from '#core/slicing.js';
import { reduceSlices, weightsIfAny, type Statistic } from '#core/statistic.js';
import type { Data, Exactly, None, Reduced } from '#core/types.js';
import { finiteNumber } from './arguments.js';
import { relativeWeights, weightsOf } from './formulas/weights.js';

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
  const call = new Call(name, { differentiable: true });
  const settings = readOptions(call, options, { ...reductionSchema(), weights: optionalArray() });
  return reduceSlices(call, { a, ...weightsIfAny(settings.weights) }, settings, (sample, batch) => {
    const weights = weightsOf(batch);
    return weights
      ? statistic(sample, batch, relativeWeights(sample, weights))
      : statistic(sample, batch);
  });
}

/** A mean that is defined only for values that are not negative. */
function unlessNegative(sample: Sample, batch: Batch, result: Expr): Expr {
  const negative = sample.min().lt(0);
  batch.warnIf(negative, 'a slice has a negative value, so its result is NaN');
  return where(negative, NaN, result);
}

function geometricMean(sample: Sample, weights?: Expr): Expr {
  return sample.mean(sample.values.log(), weights).exp();
}

function harmonicMean(sample: Sample, weights?: Expr): Expr {
  const unit = unitOf((weights ? sample.keep(weights.eq(0).not()) : sample).min());
  // A value without weight may be far below the unit, and its infinite term would spoil the sum.
  const sizes = sample.values.abs();
  const terms = (weights ? where(weights.eq(0), 0, unit) : unit).div(sizes);
  return unit.div(sample.mean(terms, weights));
}

function powerMean(given: Sample, p: number, weights?: Expr): Expr {
  const sample = weights ? given.keep(weights.eq(0).not()) : given;
  // Relative to the value with the greatest power, no power overflows.
  const reference = (p > 0 ? sample.max() : sample.min()).detach();
  const exponents = sample.values.log().sub(reference.log()).mul(p);
  const average = sample.mean(exponents.exp(), weights);
  // For a small `p` the powers are all near 1, and only their differences from it carry digits.
  const logAverage = where(
    average.gt(0.5),
    sample.mean(exponents.expm1(), weights).log1p(),
    average.log(),
  );
  const root = logAverage.div(2 * p).exp();
  const decided = reference.eq(0).or(reference.eq(Infinity));
  return where(decided.and(sample.count.gt(0)), reference, reference.mul(root).mul(root));
}

/**
 * The arithmetic mean, `Σ w x / Σ w`.
 *
 * @example
 * ```ts
 * stats.mean([[1, 2], [3, 6]]); // [2, 4]
 * stats.mean([1, 5], { weights: [3, 1] }); // 2
 * ```
 */
export function mean<A extends Data, const O extends MeanOptions = None>(
  a: A,
  options?: Exactly<O, MeanOptions>,
): Reduced<A, O> {
  return weightedMean('mean', a, options, (sample, _, weights) => meanOf(sample, weights));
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
  return weightedMean('gmean', a, options, (sample, _, weights) => geometricMean(sample, weights));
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
  return weightedMean('hmean', a, options, (sample, batch, weights) =>
    unlessNegative(sample, batch, harmonicMean(sample, weights)),
  );
}

/**
 * The power mean, `(Σ w xᵖ / Σ w) ** (1 / p)`: harmonic at `p` = -1, geometric at 0, arithmetic at 1
 * and the root mean square at 2. A negative value makes it NaN.
 *
 * @example
 * ```ts
 * stats.pmean([3, 4], 2); // 3.5355
 * ```
 */
export function pmean<A extends Data, const O extends MeanOptions = None>(
  a: A,
  p: number,
  options?: Exactly<O, MeanOptions>,
): Reduced<A, O> {
  return weightedMean('pmean', a, options, (sample, batch, weights) => {
    const power = finiteNumber().read(batch.call, 'p', p);
    if (power === 0) {
      return geometricMean(sample, weights);
    }
    return unlessNegative(
      sample,
      batch,
      power === 1 ? meanOf(sample, weights) : powerMean(sample, power, weights),
    );
  });
}
