// Corrections for many tests. They run on the host, since float32 has no room for small p-values.
import { input } from '#kernels/formula/expr.js';
import { Batch } from '#core/batch.js';
import { Call } from '#core/call.js';
import { NDArray } from '#core/ndarray.js';
import { oneOf, readOptions } from '#core/options.js';
import { sliceSchema, type SliceOptions } from '#core/slicing.js';
import type { Axis, Data, Exactly, None, OptionOr, RankOf } from '#core/types.js';
import { EULER_GAMMA, psi } from '../../../special/scalar/index.js';
import { withoutTensors } from './host-arrays.js';

export interface FalseDiscoveryOptions extends Omit<SliceOptions, 'nanPolicy'> {
  /** `'bh'`, the default, for independent or positively dependent tests; `'by'` for any. */
  method?: 'bh' | 'by';
}

export interface AdjustPvaluesOptions extends Omit<SliceOptions, 'nanPolicy'> {
  /** `'holm'` by default, which rejects all that `'bonferroni'` does, with the same guarantee. */
  method?: 'holm' | 'bonferroni';
}

/** Float64 values in the shape of the p-values, or along one axis if `axis` is `null`. */
export type AdjustedPvalues<P, Options = None> =
  null extends OptionOr<Options, 'axis', 0>
    ? NDArray<OptionOr<Options, 'axis', 0> extends null ? 1 : number>
    : RankOf<P> extends 0
      ? number
      : NDArray<RankOf<P>>;

/** Adjusts, in place, the p-values at the positions in `order`, which puts them in ascending order. */
type Adjustment = (p: Float64Array, order: Float64Array) => void;

function stepUp(p: Float64Array, order: Float64Array, penalty: number): void {
  let least = 1;
  for (let rank = order.length; rank > 0; rank--) {
    const at = order[rank - 1];
    p[at] = least = Math.min(least, p[at] * (order.length / rank) * penalty);
  }
}

const ADJUSTMENTS = {
  bh: (p, order) => stepUp(p, order, 1),
  by: (p, order) => stepUp(p, order, Math.max(1, psi(order.length + 1) + EULER_GAMMA)),
  bonferroni(p, order) {
    for (const at of order) {
      p[at] = Math.min(1, p[at] * order.length);
    }
  },
  holm(p, order) {
    let greatest = 0;
    order.forEach((at, before) => {
      p[at] = greatest = Math.max(greatest, Math.min(1, p[at] * (order.length - before)));
    });
  },
} satisfies Record<string, Adjustment>;

/** Makes the batch's next computation throw if its sample holds what cannot be a p-value. */
export function checkPvalues(batch: Batch, name: string): void {
  const [sample] = batch.samples;
  batch.failIf(
    sample.min().lt(0).or(sample.max().gt(1)),
    `${name} must lie from 0 to 1, or be NaN`,
  );
}

function adjustSlices<Result>(
  call: Call,
  given: unknown,
  settings: { axis: Axis; mask: unknown; method: keyof typeof ADJUSTMENTS },
): Promise<Result> {
  const { axis, method } = settings;
  return withoutTensors(call, { ps: given, mask: settings.mask }, ({ ps, mask }) => {
    const batch = new Batch(call, [{ arrays: { ps } }], { axis, mask, nanPolicy: 'omit' });
    checkPvalues(batch, 'ps');
    const [sample] = batch.samples;
    const counted = sample.fill(NaN);
    const { p, order, count } = batch.readNow({
      p: counted,
      order: counted.argsort(),
      count: sample.count,
    });
    const [rows, cols] = [batch.rows, sample.length];
    for (let row = 0, start = 0; row < rows; row++, start += cols) {
      ADJUSTMENTS[method](
        p.subarray(start, start + cols),
        order.subarray(start, start + count[row]),
      );
    }
    if (axis === null) {
      return new NDArray(p) as Result;
    }
    if (batch.groups[0].inputs[0].shape.length === 0) {
      return p[0] as Result;
    }
    const adjusted = input({ rows, cols, inner: 1, load: () => p });
    return batch.compute({ adjusted: batch.mapped(adjusted) }).adjusted as Result;
  });
}

/**
 * Adjusts p-values so that rejecting those at or below a level keeps the expected share of false
 * discoveries within it (Benjamini and Hochberg, 1995; Benjamini and Yekutieli, 2001). Each slice is a
 * family of tests. A NaN stays NaN and is not counted.
 *
 * @example
 * ```ts
 * await stats.falseDiscoveryControl([0.01, 0.04, 0.03, 0.5]); // [0.04, 0.0533, 0.0533, 0.5]
 * ```
 */
export async function falseDiscoveryControl<
  P extends Data,
  const O extends FalseDiscoveryOptions = None,
>(ps: P, options?: Exactly<O, FalseDiscoveryOptions>): Promise<AdjustedPvalues<P, O>> {
  const call = new Call('falseDiscoveryControl');
  const { axis, mask } = sliceSchema();
  const method = oneOf(['bh', 'by']).or('bh');
  return adjustSlices(call, ps, readOptions(call, options, { axis, mask, method }));
}

/**
 * Adjusts p-values so that rejecting those at or below a level keeps the chance of any false discovery
 * within it, by the method of Holm (1979) or of Bonferroni. Each slice is a family of tests. A NaN stays
 * NaN and is not counted.
 *
 * @example
 * ```ts
 * await stats.adjustPvalues([0.01, 0.04, 0.03, 0.5]); // [0.04, 0.09, 0.09, 0.5]
 * ```
 */
export async function adjustPvalues<P extends Data, const O extends AdjustPvaluesOptions = None>(
  ps: P,
  options?: Exactly<O, AdjustPvaluesOptions>,
): Promise<AdjustedPvalues<P, O>> {
  const call = new Call('adjustPvalues');
  const { axis, mask } = sliceSchema();
  const method = oneOf(['holm', 'bonferroni']).or('holm');
  return adjustSlices(call, ps, readOptions(call, options, { axis, mask, method }));
}
