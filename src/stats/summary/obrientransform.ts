import { where, type Expr } from '#kernels/formula/expr.js';
import { Call, show } from '#core/call.js';
import { Centred } from '#core/centred.js';
import { pathOf } from '#core/evaluate.js';
import { toInput, toOptionalInput } from '#core/input.js';
import { onPath, tidyFor } from '#core/kernel.js';
import type { NDArray } from '#core/ndarray.js';
import { readOptions } from '#core/options.js';
import type { Sample } from '#core/sample.js';
import { sliceSchema, type SliceOptions } from '#core/slicing.js';
import { mapSlices } from '#core/statistic.js';
import type { ArraysIn, ByPath, Data, Exactly, None, RankOf } from '#core/types.js';

function transform(sample: Sample): Expr {
  const { deviations, scale } = new Centred(sample);
  const n = sample.count;
  const squares = deviations.square();
  const numerator = squares.mul(n.mul(n.sub(1.5))).sub(sample.sum(squares).mul(0.5));
  return where(
    n.gt(2),
    numerator
      .div(n.sub(1).mul(n.sub(2)))
      .mul(scale)
      .mul(scale),
    NaN,
  );
}

/**
 * O'Brien's transform of each sample, `((n - 1.5) n (x - mean)² - (n - 1) variance / 2) / ((n - 1) (n - 2))`.
 * Its mean is the sample's variance, so `fOneway` of the results tests for equal variances.
 *
 * @example
 * ```ts
 * const [first] = stats.obrientransform([[1, 2, 3], [1, 5, 9, 2]]);
 * first; // [1.75, -0.5, 1.75]
 * ```
 */
export function obrientransform<A extends Data, const O extends SliceOptions = None>(
  samples: readonly A[],
  options?: Exactly<O, SliceOptions>,
): ByPath<ArraysIn<A, O>, NDArray<RankOf<A | number[]>>>[];
export function obrientransform(samples: readonly Data[], options?: SliceOptions): unknown[] {
  const call = new Call('obrientransform');
  const settings = readOptions(call, options, sliceSchema());
  if (!Array.isArray(samples)) {
    throw call.error(`samples must be a list of arrays, but is ${show(samples)}`);
  }
  const inputs = Array.from(samples, (sample, i) => toInput(call, `samples[${i}]`, sample));
  if (inputs.some(({ shape }) => shape.length === 0)) {
    throw call.error('samples must be a list of arrays, but holds a number');
  }
  const all = [...inputs, toOptionalInput(call, 'mask', settings.mask)];
  return tidyFor(all, () =>
    inputs.map((input, i) =>
      mapSlices(call, { [`samples[${i}]`]: onPath(pathOf(all), input) }, settings, transform),
    ),
  );
}
