import type { Expr } from '#kernels/formula/expr.js';
import { Call } from '#core/call.js';
import { NDArray } from '#core/ndarray.js';
import { boolean, number, pairOf, readOptions } from '#core/options.js';
import { ndtri } from '../../special/scalar/index.js';
import type { Learned } from '../data/features.js';
import { ENTRY, type StateReader, type Stored } from '../data/stored.js';
import type { Fitting } from './fitting.js';
import type { Frame } from './frame.js';
import { safeSpreads } from './spread.js';
import { Transformer } from './transformer.js';

export interface RobustScalerOptions {
  /** Subtract the median; `true` by default. */
  withCentering?: boolean;
  /** Divide by the gap between two percentiles; `true` by default. */
  withScaling?: boolean;
  /** Those percentiles; `[25, 75]` by default. */
  quantileRange?: readonly [low: number, high: number];
  /** Scale so that normal data get variance 1; `false` by default. */
  unitVariance?: boolean;
}

type RobustState = Record<'center' | 'scale', Float64Array>;

const KIND = 'RobustScaler';

/**
 * Centres each feature on its median and scales it by its interquartile range, which outliers
 * barely move: `(x - center) / scale`. From a stream, both are those of a sample; see `FitOptions`.
 *
 * @example
 * ```ts
 * await new preprocessing.RobustScaler().fitTransform([1, 2, 3, 4, 103]); // [-1, -0.5, 0, 0.5, 50]
 * ```
 */
export class RobustScaler extends Transformer<Required<RobustScalerOptions>, RobustState> {
  constructor(options?: RobustScalerOptions) {
    const call = new Call(KIND);
    const settings = readOptions(call, options, {
      withCentering: boolean().or(true),
      withScaling: boolean().or(true),
      quantileRange: pairOf(number(0, 100))
        .where('a pair of percentiles from 0 to 100, in order', ([low, high]) => low <= high)
        .or([25, 75]),
      unitVariance: boolean().or(false),
    });
    const [low, high] = settings.quantileRange;
    if (settings.unitVariance && !(0 < low && low < high && high < 100)) {
      throw call.error(
        'unitVariance needs a quantileRange of two different percentiles between 0 and 100',
      );
    }
    super(KIND, settings);
  }

  /** Opens what `toJSON` gave, as an object or as text. */
  static fromJSON(json: Stored | string): RobustScaler {
    return Transformer.open(KIND, json, (options) => new RobustScaler(options));
  }

  /** What is subtracted: the median, or 0 without `withCentering`. */
  get center(): NDArray<1> {
    return new NDArray(this.fitted('center').state.center.slice());
  }

  /** The divisor; 1 without `withScaling`. */
  get scale(): NDArray<1> {
    return new NDArray(this.fitted('scale').state.scale.slice());
  }

  /** @internal */
  protected learn(fitting: Fitting): Promise<Learned<RobustState>> {
    const { withCentering, withScaling, quantileRange, unitVariance } = this.options;
    const [low, high] = quantileRange;
    const ofNormal = unitVariance ? ndtri(high / 100) - ndtri(low / 100) : 1;
    return fitting.fromSample(async (table) => {
      const percents = [low, 50, high];
      const values = await table.sortedAt(3, (count, i) => ((count - 1) * percents[i]) / 100);
      const medians = values.filter((_, i) => i % 3 === 1);
      const gaps = medians.map((_, i) => values[3 * i + 2] - values[3 * i]);
      const scale = safeSpreads(gaps, medians).map((gap) => (withScaling ? gap / ofNormal : 1));
      const column = scale.indexOf(Infinity);
      if (column >= 0) {
        throw table.call.error(
          `the spread of ${table.describe(column)} exceeds the greatest number`,
        );
      }
      return { center: withCentering ? medians : medians.fill(0), scale };
    });
  }

  /** @internal */
  protected read(stored: StateReader): RobustState {
    return {
      center: stored.vector('center', ENTRY.finite()),
      scale: stored.vector('scale', ENTRY.positive()),
    };
  }

  /** @internal */
  protected forward(frame: Frame, { center, scale }: RobustState): Expr {
    return frame.normalize(frame.values, center, scale);
  }

  /** @internal */
  protected backward(frame: Frame, { center, scale }: RobustState): Expr {
    return frame.restore(frame.values, center, scale);
  }
}
