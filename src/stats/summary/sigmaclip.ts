import { columns, type Expr } from '#kernels/formula/expr.js';
import { Batch } from '#core/batch.js';
import { Call } from '#core/call.js';
import { Centred } from '#core/centred.js';
import type { NDArray } from '#core/ndarray.js';
import { number, readOptions } from '#core/options.js';
import type { Sample } from '#core/sample.js';
import { sliceSchema, type SliceOptions } from '#core/slicing.js';
import type { ArraysIn, ByPath, Data, Exactly, None } from '#core/types.js';

export interface SigmaclipOptions extends Omit<SliceOptions, 'axis'> {
  /** How many standard deviations below the mean to keep; 4 by default. */
  low?: number;
  /** How many above; 4 by default. */
  high?: number;
}

export interface SigmaclipResult<Values = NDArray<1>, Value = number> {
  /** The values that remain, in their original order. */
  clipped: Values;
  /** The bounds of the last round. */
  lower: Value;
  upper: Value;
}

function clipOnce(
  sample: Sample,
  low: number,
  high: number,
): { kept: Sample; lower: Expr; upper: Expr } {
  const centred = new Centred(sample);
  const unit = centred.unitVariance(0).sqrt();
  return {
    kept: sample.keep(
      centred.deviations.ge(unit.mul(-low)).and(centred.deviations.le(unit.mul(high))),
    ),
    lower: centred.mean().sub(centred.std(0).mul(low)),
    upper: centred.mean().add(centred.std(0).mul(high)),
  };
}

/**
 * Removes the values that lie more than `low` standard deviations below the mean or `high` above
 * it, again and again until none does. It takes all of `a` as one sample, and for a tensor it reads
 * three numbers from the device in each round.
 *
 * @example
 * ```ts
 * stats.sigmaclip([1, 2, 1, 2, 1, 2, 50], { low: 2, high: 2 }).clipped; // [1, 2, 1, 2, 1, 2]
 * ```
 */
export function sigmaclip<A extends Data, const O extends SigmaclipOptions = None>(
  a: A,
  options?: Exactly<O, SigmaclipOptions>,
): SigmaclipResult<ByPath<ArraysIn<A, O>, NDArray<1>>, ByPath<ArraysIn<A, O>, number>>;
export function sigmaclip(a: Data, options?: SigmaclipOptions): SigmaclipResult<unknown, unknown> {
  const call = new Call('sigmaclip');
  const { nanPolicy, mask } = sliceSchema();
  const { low, high, ...settings } = readOptions(call, options, {
    nanPolicy,
    mask,
    low: number(0).or(4),
    high: number(0).or(4),
  });
  const batch = new Batch(call, [{ arrays: { a } }], { ...settings, axis: null });
  const [sample] = batch.samples;

  let round = clipOnce(sample, low, high);
  let length = sample.length;
  for (;;) {
    const { kept } = round;
    const { count, min, max } = batch.readNow({
      count: kept.count,
      min: kept.min(),
      max: kept.max(),
    });
    const settled = !(count[0] < length);
    // A NaN that propagates leaves nothing.
    length = count[0] || 0;
    if (settled) {
      break;
    }
    // The extremes name what is left exactly, so the formula does not grow with each round.
    round = clipOnce(
      sample.keep(sample.values.ge(min[0]).and(sample.values.le(max[0]))),
      low,
      high,
    );
  }
  const keptFirst = round.kept.fill(1, 0).argsort().take(columns(length));
  return batch.compute({
    clipped: batch.resized(sample.values.take(keptFirst)),
    lower: batch.reduced(round.lower),
    upper: batch.reduced(round.upper),
  });
}
