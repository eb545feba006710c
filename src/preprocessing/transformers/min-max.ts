import type { Expr } from '#kernels/formula/expr.js';
import { Call } from '#core/call.js';
import { NDArray } from '#core/ndarray.js';
import { boolean, number, pairOf, readOptions } from '#core/options.js';
import {
  EXTREMES,
  ExtremesAccumulator,
  extremesOf,
  type Extremes,
} from '../accumulators/extremes.js';
import type { Summary } from '../accumulators/summary.js';
import type { Stored } from '../data/stored.js';
import type { Frame } from './frame.js';
import { IncrementalTransformer } from './incremental.js';
import { safeSpreads } from './spread.js';
import { Transformer } from './transformer.js';

export interface MinMaxScalerOptions {
  /** What each feature's least and greatest value become; `[0, 1]` by default. */
  featureRange?: readonly [low: number, high: number];
  /** Keep new data within `featureRange`; `false` by default. */
  clip?: boolean;
}

const KIND = 'MinMaxScaler';

function areFinite({ min, max }: Extremes): boolean {
  return !min.includes(-Infinity) && !max.includes(Infinity);
}

function finiteExtremes(): Summary<Extremes> {
  return {
    ...EXTREMES,
    of: (table) => table.readFinite(extremesOf(table.sample)),
    read(stored) {
      const extremes = EXTREMES.read(stored);
      stored.require(areFinite(extremes), 'state.min and state.max must be finite');
      return extremes;
    },
  };
}

/** Each feature's least value and range, both times a factor that is 1 unless the range overflows. */
function spansOf({ min, max }: Extremes): Record<'factor' | 'start' | 'spread', Float64Array> {
  const factor = max.map((greatest, i) => (greatest - min[i] === Infinity ? 0.5 : 1));
  const start = min.map((least, i) => least * factor[i]);
  const ranges = max.map((greatest, i) => greatest * factor[i] - start[i]);
  return { factor, start, spread: safeSpreads(ranges, start) };
}

/**
 * Maps each feature linearly onto a range, so that its least and greatest values are the ends.
 *
 * @example
 * ```ts
 * await new preprocessing.MinMaxScaler().fitTransform([[10], [15], [30]]); // [[0], [0.25], [1]]
 * ```
 */
export class MinMaxScaler extends IncrementalTransformer<Required<MinMaxScalerOptions>, Extremes> {
  constructor(options?: MinMaxScalerOptions) {
    const range = pairOf(number()).where(
      'a pair of finite numbers, the first less than the second',
      ([low, high]) => low < high && Number.isFinite(high - low),
    );
    const schema = { featureRange: range.or([0, 1]), clip: boolean().or(false) };
    super(KIND, readOptions(new Call(KIND), options, schema), finiteExtremes());
  }

  /** Opens what `toJSON` gave, as an object or as text. */
  static fromJSON(json: Stored | string): MinMaxScaler {
    return Transformer.open(KIND, json, (options) => new MinMaxScaler(options));
  }

  /** A scaler fitted to all that an accumulator has seen, such as the merged parts of several workers. */
  static fromAccumulator(
    accumulator: ExtremesAccumulator,
    options?: MinMaxScalerOptions,
  ): MinMaxScaler {
    const scaler = new MinMaxScaler(options).adopt(
      accumulator,
      ExtremesAccumulator,
      'ExtremesAccumulator',
    );
    if (!areFinite(scaler.fitted('fromAccumulator').state)) {
      throw scaler.call('fromAccumulator').error('accumulator has seen an infinity');
    }
    return scaler;
  }

  get dataMin(): NDArray<1> {
    return new NDArray(this.fitted('dataMin').state.min.slice());
  }

  get dataMax(): NDArray<1> {
    return new NDArray(this.fitted('dataMax').state.max.slice());
  }

  get dataRange(): NDArray<1> {
    const { min, max } = this.fitted('dataRange').state;
    return new NDArray(max.map((greatest, i) => greatest - min[i]));
  }

  /** The factor in `x · scale + min`. */
  get scale(): NDArray<1> {
    const [low, high] = this.options.featureRange;
    const { factor, spread } = spansOf(this.fitted('scale').state);
    return new NDArray(spread.map((value, i) => ((high - low) * factor[i]) / value));
  }

  /** The term in `x · scale + min`. */
  get min(): NDArray<1> {
    const { min } = this.fitted('min').state;
    return new NDArray(
      this.scale.data.map((scale, i) => this.options.featureRange[0] - min[i] * scale),
    );
  }

  /** @internal */
  protected forward(frame: Frame, state: Extremes): Expr {
    const [low, high] = this.options.featureRange;
    const { factor, start, spread } = spansOf(state);
    const y = frame
      .normalize(frame.values.mul(frame.constant(factor)), start, spread)
      .mul(high - low)
      .add(low);
    return this.options.clip ? y.atLeast(low).atMost(high) : y;
  }

  /** @internal */
  protected backward(frame: Frame, state: Extremes): Expr {
    const [low, high] = this.options.featureRange;
    const { factor, start, spread } = spansOf(state);
    return frame
      .restore(frame.values.sub(low).div(high - low), start, spread)
      .div(frame.constant(factor));
  }
}
