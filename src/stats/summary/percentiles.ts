import { where, type Expr } from '#kernels/formula/expr.js';
import { Batch } from '#core/batch.js';
import { Call } from '#core/call.js';
import { pathOf } from '#core/evaluate.js';
import { toHostArray, toInput } from '#core/input.js';
import { onPath, tidyFor } from '#core/kernel.js';
import { number, oneOf, readOptions } from '#core/options.js';
import { toRows } from '#core/rearrange.js';
import { reductionSchema, type ReductionOptions } from '#core/slicing.js';
import type { Data, Exactly, HostData, None } from '#core/types.js';
import { quantileOf } from './formulas/quantiles.js';
import { Ranking } from './formulas/ranks.js';
import { limitsRule, withinLimits } from './limited.js';
import type { Stacked } from './results.js';

export interface ScoreatpercentileOptions extends ReductionOptions {
  /** Values outside these are left out; `null` leaves a side open. */
  limit?: readonly [lower: number | null, upper: number | null] | null;
  /** What to take between two values: by default `'fraction'`, which interpolates. */
  interpolationMethod?: 'fraction' | 'lower' | 'higher';
}

export interface PercentileofscoreOptions extends ReductionOptions {
  /**
   * `'strict'` counts the values below the score, `'weak'` those up to it, and `'mean'` averages the
   * two. `'rank'`, the default, takes the mean rank of the values equal to it.
   */
  kind?: 'rank' | 'weak' | 'strict' | 'mean';
}

function countOfKind(
  { below, upTo }: Ranking,
  kind: NonNullable<PercentileofscoreOptions['kind']>,
): Expr {
  if (kind === 'strict' || kind === 'weak') {
    return kind === 'strict' ? below : upTo;
  }
  return below
    .add(upTo)
    .add(kind === 'rank' ? upTo.gt(below) : 0)
    .mul(0.5);
}

/**
 * The values at the percentiles `per`, from 0 to 100. The axes of `per` come first in the result.
 * As in SciPy, `axis` is `null` by default.
 *
 * @example
 * ```ts
 * stats.scoreatpercentile([1, 2, 3, 4, 5], [25, 90]); // [2, 4.6]
 * ```
 */
export function scoreatpercentile<
  A extends Data,
  P extends HostData,
  const O extends ScoreatpercentileOptions = None,
>(a: A, per: P, options?: Exactly<O, ScoreatpercentileOptions>): Stacked<A, P, O, null> {
  const call = new Call('scoreatpercentile');
  const { limit, interpolationMethod, ...settings } = readOptions(call, options, {
    ...reductionSchema(null),
    limit: limitsRule(),
    interpolationMethod: oneOf(['fraction', 'lower', 'higher']).or('fraction'),
  });
  const { data, shape } = toHostArray(call, 'per', per);
  const p = Array.from(data, (value) => number(0, 100).read(call, 'per', value) / 100);
  const batch = new Batch(call, [{ arrays: { a } }], settings);
  const method = interpolationMethod === 'fraction' ? 'linear' : interpolationMethod;
  const scores = quantileOf(withinLimits(batch, limit), p, method);
  return batch.compute({ result: batch.stacked(scores, shape) }).result as Stacked<A, P, O, null>;
}

/**
 * The percentage of each slice that lies below a score. The axes of `score` come first in the result.
 *
 * @example
 * ```ts
 * stats.percentileofscore([1, 2, 3, 3, 4], 3); // 70
 * stats.percentileofscore([1, 2, 3, 4], [2, 4], { kind: 'strict' }); // [25, 75]
 * ```
 */
export function percentileofscore<
  A extends Data,
  S extends Data,
  const O extends PercentileofscoreOptions = None,
>(a: A, score: S, options?: Exactly<O, PercentileofscoreOptions>): Stacked<A, S, O> {
  const call = new Call('percentileofscore');
  const { kind, ...settings } = readOptions(call, options, {
    ...reductionSchema(),
    kind: oneOf(['rank', 'weak', 'strict', 'mean']).or('rank'),
  });
  const inputs = [toInput(call, 'a', a), toInput(call, 'score', score)];
  const { shape } = inputs[1];
  return tidyFor(inputs, () => {
    const batch = new Batch(call, [{ arrays: { a: onPath(pathOf(inputs), inputs[0]) } }], settings);
    const [sample] = batch.samples;
    const scores = toRows(inputs[1], shape, [...shape.keys()]);
    if (settings.nanPolicy === 'raise') {
      batch.failIf(scores.isNaN().sum().gt(0), "score contains NaN, and nanPolicy is 'raise'");
    }
    const percentage = countOfKind(new Ranking(sample, scores), kind).mul(100).div(sample.count);
    const result = batch.stacked(where(scores.isNaN(), NaN, percentage), shape);
    return batch.compute({ result }).result as Stacked<A, S, O>;
  });
}
