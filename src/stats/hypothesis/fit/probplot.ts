import { lift, sharedRow } from '#kernels/formula/expr.js';
import { Batch } from '#core/batch.js';
import { Call } from '#core/call.js';
import { Centred } from '#core/centred.js';
import type { NDArray } from '#core/ndarray.js';
import { boolean, either, nullable, number, readOptions, Rule } from '#core/options.js';
import { Sample } from '#core/sample.js';
import { reductionSchema, type ReductionOptions } from '#core/slicing.js';
import type { ArraysIn, ByPath, Data, Exactly, None, Reduced } from '#core/types.js';
import { isDistribution } from '../../distributions/as-formula.js';
import { distributionNamed } from '../../distributions/lookup.js';
import type { Distribution } from '../../distributions/types.js';
import { toResult } from '../common/result.js';
import { argsRule, checkFrozen } from './curves.js';
import { scoresByCount } from './scores.js';

export interface ProbplotOptions extends ReductionOptions {
  /** A name or a frozen distribution; `'norm'` by default. */
  dist?: string | Distribution;
  /** For a name, the shapes and then `loc` and `scale`. A number is a list of one. */
  sparams?: number | readonly number[] | null;
  /** Fit the line, which is otherwise NaN. True by default. */
  fit?: boolean;
}

export interface ProbplotResult<Points = NDArray, Value = number> {
  /** The distribution's quantiles at the medians of the order statistics. */
  readonly osm: Points;
  /** The sorted data. In both, NaN follows the entries that count. */
  readonly osr: Points;
  /** Of the least-squares line of `osr` on `osm`. */
  readonly slope: Value;
  readonly intercept: Value;
  /** The correlation of the two. */
  readonly r: Value;
  toString(): string;
}

/** Filliben's (1975) estimates of the medians of `n` sorted uniform values. */
function uniformMedians(n: number): Float64Array {
  const medians = new Float64Array(n).map((_, i) => (i + 0.6825) / (n + 0.365));
  medians[0] = -Math.expm1(-Math.LN2 / n);
  medians[n - 1] = 0.5 ** (1 / n);
  return medians;
}

/**
 * The points of a probability plot, which lie near a line if the sample comes from `dist` with some
 * location and scale. It draws nothing. With a mask or omitted NaNs, it reads each slice's count from
 * the device.
 *
 * @example
 * ```ts
 * const { osm, osr, slope } = stats.probplot([3, 1, 2]);
 * osm; // [-0.8193, 0, 0.8193]
 * osr; // [1, 2, 3]
 * slope; // 1.2205
 * ```
 */
export function probplot<X extends Data, const O extends ProbplotOptions = None>(
  x: X,
  options?: Exactly<O, ProbplotOptions>,
): ProbplotResult<ByPath<ArraysIn<X, O>, NDArray>, Reduced<X, O>> {
  const call = new Call('probplot');
  const {
    dist,
    sparams: given,
    fit,
    ...settings
  } = readOptions(call, options, {
    ...reductionSchema(),
    dist: new Rule<string | Distribution>(
      'a name or a frozen distribution',
      (value) => typeof value === 'string' || isDistribution(value),
    ).or('norm'),
    sparams: nullable(either(number(), argsRule())).or(null),
    fit: boolean().or(true),
  });
  const sparams = [given ?? []].flat();
  if (typeof dist !== 'string') {
    checkFrozen(call, dist, 'sparams', sparams);
  }
  const { ppf } = typeof dist === 'string' ? distributionNamed(call, 'dist', dist, sparams) : dist;
  const quantiles = (count: number): Float64Array => ppf(uniformMedians(count)).data;

  const batch = new Batch(call, [{ arrays: { x } }], settings);
  const [sample] = batch.samples;
  const osr = sample.sorted();
  const osm = sample.included
    ? scoresByCount(batch.readNow({ count: sample.count }).count, sample.length, quantiles)
    : sharedRow(quantiles(sample.length));
  const ordered = new Sample(osr, sample.included && osr.eq(osr));
  const [expected, observed] = [new Centred(ordered.with(osm)), new Centred(ordered)];
  const product = fit ? ordered.mean(expected.deviations.mul(observed.deviations)) : lift(NaN);
  const slope = product.div(expected.unitVariance(0)).mul(observed.scale.div(expected.scale));
  const r = product.div(expected.unitVariance(0).mul(observed.unitVariance(0)).sqrt());
  const fields = batch.compute({
    osm: batch.resized(osm),
    osr: batch.resized(osr),
    slope: batch.reduced(slope),
    intercept: batch.reduced(observed.mean().sub(slope.mul(expected.mean()))),
    r: batch.reduced(r.atLeast(-1).atMost(1)),
  });
  return toResult('Probability plot', fields);
}
