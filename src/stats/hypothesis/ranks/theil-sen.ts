import { columns, sharedRow, type Expr } from '#kernels/formula/expr.js';
import type { Batch } from '#core/batch.js';
import { Call } from '#core/call.js';
import { number, oneOf, optionalArray, readOptions } from '#core/options.js';
import { Progress, progressSchema, type ProgressOptions } from '#core/progress.js';
import { rearrangeHost } from '#core/rearrange.js';
import { roundHalfToEven } from '#core/rounding.js';
import { Sample } from '#core/sample.js';
import { reductionSchema, type ReductionOptions } from '#core/slicing.js';
import type { Axis, Data, Exactly, None, OptionOr } from '#core/types.js';
import { ndtri } from '../../../special/scalar/index.js';
import { withSecondArray } from '../../summary/arguments.js';
import { hasEnough } from '../common/outcome.js';
import { toResult, wrapColumns, type PerSlice } from '../common/result.js';
import { pairedBatch } from './pairs.js';
import { findSlopes, PLACES } from './slopes.js';

export interface TheilslopesOptions extends ReductionOptions, ProgressOptions {
  /** The independent variable; by default `0, 1, …` over the values of `y` that count. It may also be the second argument. */
  x?: Data | null;
  /** The confidence level of the slope's interval, 0.95 by default; 0.05 means the same. */
  alpha?: number;
  /**
   * The intercept is `median(y) - slope median(x)` for `'separate'`, the default, and
   * `median(y - slope x)` for `'joint'`.
   */
  method?: 'separate' | 'joint';
}

export interface TheilslopesResult<Value = number> {
  readonly slope: Value;
  readonly intercept: Value;
  /** The ends of the slope's confidence interval. */
  readonly lowSlope: Value;
  readonly highSlope: Value;
  toString(): string;
}

/** What the interval needs to know of one variable, over its groups of `t` equal values. */
interface Ties {
  /** `Σ t (t - 1) / 2` */
  readonly pairs: number;
  /** `Σ t (t - 1) (2t + 5)` */
  readonly variance: number;
}

function countTies(sorted: Float64Array): Ties {
  let [pairs, variance, earlier] = [0, 0, 0];
  for (let i = 1; i < sorted.length; i++) {
    earlier = sorted[i] === sorted[i - 1] ? earlier + 1 : 0;
    pairs += earlier;
    variance += 6 * earlier * (earlier + 2);
  }
  return { pairs, variance };
}

function middle(sorted: Float64Array): number {
  return sorted[(sorted.length - 1) >> 1] / 2 + sorted[sorted.length >> 1] / 2;
}

/** A batch runs through its axes in ascending order, but the default `x` follows the order given. */
function inOrderOfAxes(batch: Batch, axis: Axis): Sample {
  const [sample] = batch.samples;
  const { shape } = batch.groups[0];
  const order = [axis ?? []]
    .flat()
    .map((at) => batch.axes.indexOf((at + shape.length) % shape.length));
  if (order.every((place, i) => place === i) || sample.length === 0) {
    return sample;
  }
  const lengths = batch.axes.map((at) => shape[at]);
  const positions = { data: new Float64Array(sample.length).map((_, i) => i), shape: lengths };
  const picks = sharedRow(rearrangeHost(positions, lengths, order).data);
  return new Sample(sample.values.take(picks), sample.included?.widen(sample.length).take(picks));
}

/**
 * The Theil-Sen line: its slope is the median of the slopes between all pairs of points, which up to
 * 29% of outliers cannot carry away. The interval is Sen's (1968). As in SciPy, `y` comes first and
 * `axis` is `null` by default.
 *
 * @example
 * ```ts
 * const { slope, intercept } = await stats.theilslopes([1, 3, 5, 7, 100]);
 * slope; // 2
 * intercept; // 1
 * ```
 */
export function theilslopes<Y extends Data, const O extends TheilslopesOptions = None>(
  y: Y,
  options?: Exactly<O, TheilslopesOptions>,
): Promise<TheilslopesResult<PerSlice<Y | OptionOr<O, 'x', never>, O, null>>>;
export function theilslopes<
  Y extends Data,
  X extends Data,
  const O extends Omit<TheilslopesOptions, 'x'> = None,
>(
  y: Y,
  x: X,
  options?: Exactly<O, Omit<TheilslopesOptions, 'x'>>,
): Promise<TheilslopesResult<PerSlice<Y | X, O, null>>>;
export async function theilslopes(
  first: Data,
  second?: unknown,
  options?: unknown,
): Promise<unknown> {
  const call = new Call('theilslopes');
  const settings = readOptions(call, withSecondArray(call, 'x', second, options), {
    ...reductionSchema(null),
    ...progressSchema(),
    x: optionalArray(),
    alpha: number(0, 1).or(0.95),
    method: oneOf(['separate', 'joint']).or('separate'),
  });
  const progress = new Progress(settings);
  const hasX = settings.x !== undefined && settings.x !== null;
  const batch = pairedBatch(call, hasX ? { y: first, x: settings.x } : { y: first }, settings);
  const { rows } = batch;
  const sample = hasX ? batch.samples[0] : inOrderOfAxes(batch, settings.axis);
  const { length } = sample;
  const numbering: Expr = sample.included ? sample.fill(0, 1).cumsum().sub(1) : columns(length);
  const points = sample.with(hasX ? batch.companions[0][0] : numbering);
  // The points are few beside their pairs, and the places of the interval need float64.
  const { count, x, y, xSorted, ySorted } = await batch.read({
    count: sample.count,
    x: points.fill(NaN),
    y: sample.fill(NaN),
    xSorted: points.sorted(),
    ySorted: sample.sorted(),
  });
  const counted = (sorted: Float64Array, row: number): Float64Array =>
    sorted.subarray(row * length, row * length + count[row]);

  const z = -ndtri(Math.min(settings.alpha, 1 - settings.alpha) / 2);
  const pairs = new Float64Array(rows);
  const places = new Float64Array(rows * PLACES);
  const reach = new Float64Array(rows);
  for (let row = 0; row < rows; row++) {
    const n = count[row];
    if (!hasEnough(call, n, 2)) {
      continue;
    }
    const [xTies, yTies] = [countTies(counted(xSorted, row)), countTies(counted(ySorted, row))];
    const total = (n * (n - 1)) / 2 - xTies.pairs;
    if (total === 0) {
      call.warn('x is constant in a slice, so its result is NaN');
      continue;
    }
    const variance = (n * (n - 1) * (2 * n + 5) - xTies.variance - yTies.variance) / 18;
    reach[row] = z * Math.sqrt(variance);
    const low = Math.max(0, roundHalfToEven((total - (reach[row] || 0)) / 2) - 1);
    const high = Math.min(total - 1, roundHalfToEven((total + (reach[row] || 0)) / 2));
    pairs[row] = total;
    places.set([low, Math.floor((total - 1) / 2), Math.floor(total / 2), high], row * PLACES);
  }
  const found = await findSlopes(batch, { x, y, pairs, places }, progress);

  const residuals = new Float64Array(length);
  function interceptOf(slope: number, row: number): number {
    if (settings.method === 'separate') {
      return middle(counted(ySorted, row)) - slope * middle(counted(xSorted, row));
    }
    for (let i = 0; i < length; i++) {
      residuals[i] = y[row * length + i] - slope * x[row * length + i];
    }
    return middle(residuals.sort().subarray(0, count[row]));
  }
  // Heavy ties in both variables can make Sen's variance negative, which leaves no interval.
  const end = (place: number): Float64Array =>
    reach.map((width, row) => (Number.isNaN(width) ? NaN : found[row * PLACES + place]));
  const slope = pairs.map((_, row) => (found[row * PLACES + 1] + found[row * PLACES + 2]) / 2);
  const fields = { slope, intercept: slope.map(interceptOf), lowSlope: end(0), highSlope: end(3) };
  await progress.report(1);
  return toResult('Theil-Sen estimator', wrapColumns(batch, fields));
}
