import type { Expr } from '#kernels/formula/expr.js';
import { Call } from '#core/call.js';
import { NDArray } from '#core/ndarray.js';
import { boolean, readOptions } from '#core/options.js';
import { meansOf } from '../accumulators/centres.js';
import {
  deviationsOf,
  MOMENTS,
  MomentsAccumulator,
  variancesOf,
  type Moments,
} from '../accumulators/moments.js';
import type { Stored } from '../data/stored.js';
import type { Frame } from './frame.js';
import { IncrementalTransformer } from './incremental.js';
import { safeSpreads } from './spread.js';
import { Transformer } from './transformer.js';

export interface StandardScalerOptions {
  /** Subtract the mean; `true` by default. */
  withMean?: boolean;
  /** Divide by the standard deviation; `true` by default. */
  withStd?: boolean;
}

const KIND = 'StandardScaler';

/**
 * Gives each feature mean 0 and variance 1: `(x - mean) / scale`.
 *
 * @example
 * ```ts
 * const scaler = await new preprocessing.StandardScaler().fit([[1, 10], [3, 30]]);
 * scaler.mean; // [2, 20]
 * scaler.transform([[4, NaN]]); // [[2, NaN]]
 * ```
 */
export class StandardScaler extends IncrementalTransformer<
  Required<StandardScalerOptions>,
  Moments
> {
  constructor(options?: StandardScalerOptions) {
    const schema = { withMean: boolean().or(true), withStd: boolean().or(true) };
    super(KIND, readOptions(new Call(KIND), options, schema), MOMENTS);
  }

  /** Opens what `toJSON` gave, as an object or as text. */
  static fromJSON(json: Stored | string): StandardScaler {
    return Transformer.open(KIND, json, (options) => new StandardScaler(options));
  }

  /** A scaler fitted to all that an accumulator has seen, such as the merged parts of several workers. */
  static fromAccumulator(
    accumulator: MomentsAccumulator,
    options?: StandardScalerOptions,
  ): StandardScaler {
    return new StandardScaler(options).adopt(accumulator, MomentsAccumulator, 'MomentsAccumulator');
  }

  get mean(): NDArray<1> {
    return new NDArray(meansOf(this.fitted('mean').state));
  }

  /** The variance, with `ddof` 0. */
  get var(): NDArray<1> {
    return new NDArray(variancesOf(this.fitted('var').state, 0));
  }

  /** The divisor: the standard deviation, or 1 for a constant feature and without `withStd`. */
  get scale(): NDArray<1> {
    return new NDArray(this.constants(this.fitted('scale').state)[1]);
  }

  /** @internal */
  protected forward(frame: Frame, state: Moments): Expr {
    return frame.normalize(frame.values, ...this.constants(state));
  }

  /** @internal */
  protected backward(frame: Frame, state: Moments): Expr {
    return frame.restore(frame.values, ...this.constants(state));
  }

  private constants(state: Moments): [centre: Float64Array, spread: Float64Array] {
    const { withMean, withStd } = this.options;
    const means = meansOf(state);
    const spreads = safeSpreads(deviationsOf(state, 0), means);
    return [withMean ? means : means.fill(0), withStd ? spreads : spreads.fill(1)];
  }
}
