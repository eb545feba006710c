import { lift, where, type Expr } from '#kernels/formula/expr.js';
import { Call } from '#core/call.js';
import { NDArray } from '#core/ndarray.js';
import { integer, nullable, oneOf, readOptions } from '#core/options.js';
import { seedRule } from '#core/random.js';
import { ndtr, ndtri } from '../../special/formulas.js';
import * as scalar from '../../special/scalar/index.js';
import type { Learned } from '../data/features.js';
import { ENTRY, type StateReader, type Stored } from '../data/stored.js';
import type { Fitting } from './fitting.js';
import type { Frame } from './frame.js';
import { QuantileMap } from './quantile-map.js';
import { Transformer } from './transformer.js';

export interface QuantileTransformerOptions {
  /** How many quantiles to keep, if there are as many samples; 1,000 by default. */
  nQuantiles?: number;
  /** `'uniform'` by default. */
  outputDistribution?: 'uniform' | 'normal';
  /** At most this many values of a feature are drawn to fit; 10,000 by default. `null` uses all of an array. */
  subsample?: number | null;
  /** Makes that draw repeatable. */
  seed?: number;
}

type Settings = Required<Omit<QuantileTransformerOptions, 'seed'>> & { seed?: number };
type QuantileState = { quantiles: NDArray<2> };

const KIND = 'QuantileTransformer';
/** Normal scores stop at the ones with this tail, about ±5.2, as in scikit-learn. */
const LEAST_TAIL = 1e-7;

/**
 * Maps each feature through its empirical distribution function, so that it becomes uniform on
 * `[0, 1]` or standard normal. Values beyond the fitted range go to the ends.
 *
 * @example
 * ```ts
 * const ranks = await new preprocessing.QuantileTransformer().fit([1, 10, 100]);
 * ranks.transform([1, 55, 1000]); // [0, 0.75, 1]
 * ```
 */
export class QuantileTransformer extends Transformer<Settings, QuantileState> {
  constructor(options?: QuantileTransformerOptions) {
    const call = new Call(KIND);
    const settings = readOptions(call, options, {
      nQuantiles: integer(1).or(1000),
      outputDistribution: oneOf(['uniform', 'normal']).or('uniform'),
      subsample: nullable(integer(1)).or(10_000),
      seed: seedRule(),
    });
    const { nQuantiles, subsample } = settings;
    if (subsample !== null && nQuantiles > subsample) {
      throw call.error(`nQuantiles must be at most subsample, ${subsample}, but is ${nQuantiles}`);
    }
    super(KIND, settings, 'feature');
  }

  /** Opens what `toJSON` gave, as an object or as text. */
  static fromJSON(json: Stored | string): QuantileTransformer {
    return Transformer.open(KIND, json, (options) => new QuantileTransformer(options));
  }

  /** How many quantiles were kept. */
  get nQuantiles(): number {
    return this.fitted('nQuantiles').state.quantiles.shape[1];
  }

  /** Their probabilities, evenly spaced from 0 to 1. */
  get references(): NDArray<1> {
    const count = this.fitted('references').state.quantiles.shape[1];
    return new NDArray(new Float64Array(count).map((_, i) => i / Math.max(count - 1, 1)));
  }

  /** The quantiles, as `[nQuantiles, features]`. */
  get quantiles(): NDArray<2> {
    const {
      data,
      shape: [features, count],
    } = this.fitted('quantiles').state.quantiles;
    const transposed = data.map((_, i) => data[(i % features) * count + Math.floor(i / features)]);
    return new NDArray(transposed, [count, features] as const);
  }

  /** @internal */
  protected learn(fitting: Fitting): Promise<Learned<QuantileState>> {
    const { nQuantiles, subsample, seed } = this.options;
    return fitting.fromSample(
      async (table, rows) => {
        const width = Math.min(nQuantiles, rows);
        const values = await table.sortedAt(
          width,
          (count, i) => (i * (count - 1)) / Math.max(width - 1, 1),
        );
        return { quantiles: new NDArray(values, [table.features.count, width] as const) };
      },
      { size: subsample, seed },
    );
  }

  /** @internal */
  protected read(stored: StateReader): QuantileState {
    const quantiles = stored.matrix('quantiles', ENTRY.finite());
    [...quantiles].forEach(({ data }, feature) => {
      const ascends = data.every((value, i) => value >= data[Math.max(i - 1, 0)]);
      stored.require(
        ascends || data.every(Number.isNaN),
        `state.quantiles[${feature}] must be in ascending order`,
      );
    });
    return { quantiles };
  }

  /** @internal */
  protected forward(frame: Frame, { quantiles }: QuantileState): Expr {
    const { size, isUpper } = new QuantileMap(frame, quantiles).tailOf(frame.values);
    if (this.options.outputDistribution === 'uniform') {
      return where(isUpper, lift(1).sub(size), size);
    }
    const score = frame
      .special(size, scalar.ndtri, ndtri)
      .atLeast(scalar.ndtri(LEAST_TAIL - Number.EPSILON));
    return where(isUpper, score.neg(), score);
  }

  /** @internal */
  protected backward(frame: Frame, { quantiles }: QuantileState): Expr {
    const y = frame.values;
    const map = new QuantileMap(frame, quantiles);
    if (this.options.outputDistribution === 'uniform') {
      return map.valueAt({ size: y.atMost(lift(1).sub(y)), isUpper: y.gt(0.5) });
    }
    const score = y.abs().neg();
    return map.valueAt({
      size: where(score.le(scalar.ndtri(LEAST_TAIL)), 0, frame.special(score, scalar.ndtr, ndtr)),
      isUpper: y.gt(0),
    });
  }
}
