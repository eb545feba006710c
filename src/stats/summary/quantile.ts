import { where, type Expr } from '#kernels/formula/expr.js';
import type { Batch } from '#core/batch.js';
import { Call } from '#core/call.js';
import { evaluateNow, type Target } from '#core/evaluate.js';
import { isTensor, toInput, type Input } from '#core/input.js';
import type { NDArray } from '#core/ndarray.js';
import { boolean, nullable, oneOf, optionalArray, readOptions } from '#core/options.js';
import { Sample } from '#core/sample.js';
import { sizeOf } from '#core/shape.js';
import { sliceSchema, type SliceOptions } from '#core/slicing.js';
import { weightsIfAny } from '#core/statistic.js';
import type {
  ArraysIn,
  ByPath,
  Data,
  Exactly,
  HostReduced,
  None,
  OptionOr,
  RankOf,
  Together,
} from '#core/types.js';
import { invalidWeights } from './arguments.js';
import { toFloat32Parts } from './formulas/position.js';
import {
  invertsCdf,
  quantileAt,
  quantileMethods,
  weightedQuantileAt,
  type QuantileMethod,
} from './formulas/quantiles.js';
import { weightsOf } from './formulas/weights.js';
import { LenientBatch } from './lenient.js';

export interface QuantileOptions extends SliceOptions {
  /** `'linear'` by default. */
  method?: QuantileMethod;
  /** By default the sliced axis is dropped if `p` has one entry along it, and kept otherwise. */
  keepdims?: boolean | null;
  /**
   * How often each value occurs; broadcast against the data. Only `'inverted_cdf'` and
   * `'averaged_inverted_cdf'` take weights on any scale, such as probabilities.
   */
  weights?: Data;
}

type Kept<Inputs, Options> = HostReduced<Inputs, Omit<Options, 'keepdims'> & { keepdims: true }>;
type Dropped<Inputs, Options> = HostReduced<Inputs, Omit<Options, 'keepdims'>>;

/** Whether the axis stays hangs on the lengths of `p`, which its type tells only in some cases. */
type HostQuantiles<X, P, Options> =
  OptionOr<Options, 'keepdims', null> extends infer Keepdims
    ? Keepdims extends true
      ? Kept<X | P, Options>
      : Keepdims extends false
        ? Dropped<X | P, Options>
        : RankOf<P> extends 0
          ? Dropped<X, Options>
          : [RankOf<X>, P] extends [1, readonly [unknown, unknown, ...unknown[]]]
            ? Kept<X | P, Options>
            : Kept<X | P, Options> | Dropped<X | P, Options> extends infer Either
              ? number extends Either
                ? Either
                : NDArray
              : never
    : never;

/** The result of `quantile`. */
export type Quantiles<X, P, Options> = ByPath<
  ArraysIn<Together<X, P>, Options>,
  HostQuantiles<X, P, Options>
>;

/** The arrays that carry the probabilities to the backend. */
function probabilityArrays(call: Call, p: Input): Record<string, Input> {
  if (isTensor(p)) {
    return { p };
  }
  const isValid = (value: number): boolean => value >= 0 && value <= 1;
  if (!p.data.every(isValid)) {
    call.warn('an entry of p is not from 0 to 1, so its quantile is NaN');
  }
  const valid = p.data.map((value) => (isValid(value) ? value : -1));
  const [head, middle, tail] = toFloat32Parts(valid).map((data) => ({ data, shape: p.shape }));
  return { p: head, middle, tail };
}

/** Warns of weights that look like probabilities. Those in a tensor are not read. */
function warnUnlessCounts(batch: Batch, method: QuantileMethod): void {
  const [[weights]] = batch.companions;
  if (isTensor(batch.groups[0].inputs[1])) {
    return;
  }
  const [given] = batch.samples;
  const sample = batch.path === 'host' ? given : new Sample(weights.widen(given.length));
  const areTooFew = sample
    .sum(weights)
    .lt(1.5)
    .and(sample.any(weights.gt(weights.floor())));
  const message =
    `method '${method}' reads weights as counts, but those of a slice sum to about 1 or less; ` +
    "for relative weights use 'inverted_cdf' or 'averaged_inverted_cdf'";
  if (batch.path === 'host') {
    batch.warnIf(areTooFew, message);
  } else if (evaluateNow(batch.call, 'host', weights.rows, [areTooFew])[0].includes(1)) {
    batch.call.warn(message);
  }
}

/** Puts the quantiles along the last of the sliced axes. */
function arrange(batch: Batch, expr: Expr, keepdims: boolean): Target {
  const { axes, shape } = batch;
  if (!keepdims || axes.length === 0) {
    return { expr, shape: shape.filter((_, axis) => !axes.includes(axis)) };
  }
  const along = axes[axes.length - 1];
  const after = shape.slice(along + 1);
  return { expr, shape: [...shape.slice(0, along), expr.cols, ...after], inner: sizeOf(after) };
}

/**
 * The quantiles of each slice at the probabilities `p`, by any of the nine definitions of Hyndman
 * and Fan (1996). `p` is broadcast against `x` outside `axis`, and along `axis` it lists the
 * quantiles to take; `scoreatpercentile` takes the same list from every slice.
 *
 * @example
 * ```ts
 * stats.quantile([1, 2, 3, 4, 5], [0.25, 0.5]); // [2, 3]
 * stats.quantile([[1, 10], [3, 20]], 0.5); // [2, 15]
 * stats.quantile([[1, 10], [3, 20]], [[0], [1]]); // [[1, 10], [3, 20]]
 * ```
 */
export function quantile<
  X extends Data,
  const P extends Data,
  const O extends QuantileOptions = None,
>(x: X, p: P, options?: Exactly<O, QuantileOptions>): Quantiles<X, P, O>;
export function quantile(x: Data, p: Data, options?: QuantileOptions): unknown {
  const call = new Call('quantile');
  const { axis, nanPolicy, mask, keepdims, method, weights } = readOptions(call, options, {
    ...sliceSchema(),
    keepdims: nullable(boolean()).or(null),
    method: oneOf(quantileMethods()).or('linear'),
    weights: optionalArray(),
  });
  const batch = new LenientBatch(
    call,
    [
      { arrays: { x, ...weightsIfAny(weights) }, mask },
      { arrays: probabilityArrays(call, toInput(call, 'p', p)) },
    ],
    { axis, nanPolicy, keepdims: true },
  );
  const [sample, { values: head, length }] = batch.samples;
  if (keepdims === false && length !== 1) {
    throw call.error(
      `keepdims can be false only if p has one entry along axis, but it has ${length}`,
    );
  }
  const frequencies = weightsOf(batch);
  if (frequencies && !invertsCdf(method)) {
    warnUnlessCounts(batch, method);
  }
  const parts = [head, ...batch.companions[1]];
  const quantiles = frequencies
    ? weightedQuantileAt(sample, frequencies, parts, method)
    : quantileAt(sample, parts, method);

  batch.warnIf(sample.count.eq(0), 'a slice has no observations, so its result is NaN');
  const isMissing = frequencies
    ? where(frequencies.gt(0), sample.values, frequencies).isNaN()
    : sample.values.isNaN();
  const spoiled = sample.any(isMissing).or(invalidWeights(batch, 'weights', sample, frequencies));
  const expr = where(head.ge(0).and(head.le(1)).and(spoiled.not()), quantiles, NaN);
  return batch.compute({ result: arrange(batch, expr, keepdims ?? length !== 1) }).result;
}
