import { sharedRow, where, type Expr } from '#kernels/formula/expr.js';
import { Call, show } from '#core/call.js';
import { fromJsonNumber } from '#core/json.js';
import { NDArray } from '#core/ndarray.js';
import { boolean, integer, oneOf, readOptions } from '#core/options.js';
import { Ranking } from '../../stats/summary/formulas/ranks.js';
import { meansOf } from '../accumulators/centres.js';
import { MOMENTS } from '../accumulators/moments.js';
import type { Features, Learned } from '../data/features.js';
import { ENTRY, type StateReader, type Stored } from '../data/stored.js';
import type { Table } from '../data/table.js';
import type { Fitting } from './fitting.js';
import type { Frame } from './frame.js';
import { Transformer } from './transformer.js';

export interface SimpleImputerOptions {
  /** The number that marks a missing value; NaN by default. */
  missingValues?: number;
  /** `'mean'` by default. `'most_frequent'` takes the least of equally frequent values. */
  strategy?: 'mean' | 'median' | 'most_frequent' | 'constant';
  /** The value for `'constant'`; 0 by default. */
  fillValue?: number;
  /** Append a column of 0 and 1 for each feature that had missing values in `fit`; `false` by default. */
  addIndicator?: boolean;
  /** Fill a feature that had no values with 0. By default `transform` drops it. */
  keepEmptyFeatures?: boolean;
}

/** A statistic of NaN drops its feature. `indicated` is 1 for a feature with an indicator column. */
type ImputerState = Record<'statistic' | 'indicated', Float64Array>;

const KIND = 'SimpleImputer';

function mediansOf(table: Table): Promise<Float64Array> {
  return table.sortedAt(1, (count) => (count - 1) / 2);
}

async function modesOf(table: Table): Promise<Float64Array> {
  const sorted = table.sample.sorted();
  const { ties } = new Ranking(table.sample, sorted);
  const least = where(ties.eq(ties.max()), sorted, NaN).min();
  return (await table.readFinite({ mode: where(least.isFinite(), least, NaN) })).mode;
}

/** The features that `transform` keeps, and those that it appends an indicator for. */
function layoutOf({ statistic, indicated }: ImputerState): Record<'kept' | 'flagged', number[]> {
  const features = [...statistic.keys()];
  return {
    kept: features.filter((i) => !Number.isNaN(statistic[i])),
    flagged: features.filter((i) => indicated[i]),
  };
}

/**
 * Replaces missing values with a statistic of their feature. From a stream, the median and the most
 * frequent value are those of a sample; see `FitOptions`. `inverseTransform` needs `addIndicator`.
 *
 * @example
 * ```ts
 * await new preprocessing.SimpleImputer().fitTransform([[1], [NaN], [5]]); // [[1], [3], [5]]
 * ```
 */
export class SimpleImputer extends Transformer<Required<SimpleImputerOptions>, ImputerState> {
  constructor(options?: SimpleImputerOptions) {
    const settings = readOptions(new Call(KIND), options, {
      missingValues: ENTRY.any().or(NaN),
      strategy: oneOf(['mean', 'median', 'most_frequent', 'constant']).or('mean'),
      fillValue: ENTRY.real().or(0),
      addIndicator: boolean().or(false),
      keepEmptyFeatures: boolean().or(false),
    });
    super(KIND, settings);
  }

  /** Opens what `toJSON` gave, as an object or as text. */
  static fromJSON(json: Stored | string): SimpleImputer {
    return Transformer.open(KIND, json, (options) => {
      const missingValues = fromJsonNumber(options.missingValues) as number;
      return new SimpleImputer({ ...options, missingValues });
    });
  }

  /** What fills each feature; NaN for one that is dropped. */
  get statistics(): NDArray<1> {
    return new NDArray(this.fitted('statistics').state.statistic.slice());
  }

  /** The features that the appended indicator columns stand for. */
  get indicatorFeatures(): Int32Array {
    return Int32Array.from(layoutOf(this.fitted('indicatorFeatures').state).flagged);
  }

  /** @internal */
  protected async learn(fitting: Fitting): Promise<Learned<ImputerState>> {
    const { missingValues, strategy, fillValue, addIndicator, keepEmptyFeatures } = this.options;
    const hasMissing = new Set<number>();
    const { features, state } = await this.statisticsOf(fitting, async (table) => {
      if (addIndicator) {
        const { found } = await table.batch.read({
          found: this.isMissing(table.sample.values).max(),
        });
        found.forEach((flag, feature) => flag && hasMissing.add(feature));
      }
      return table.without(missingValues);
    });
    const ofEmpty = keepEmptyFeatures ? 0 : NaN;
    const statistic = state.map((value) =>
      strategy === 'constant' ? fillValue : Number.isNaN(value) ? ofEmpty : value,
    );
    const dropped = [...statistic.keys()].filter((i) => Number.isNaN(statistic[i]));
    if (dropped.length > 0) {
      fitting.call.warn(
        `transform drops the features ${show(dropped)}, which have no values; see keepEmptyFeatures`,
      );
    }
    return {
      features,
      state: { statistic, indicated: statistic.map((_, i) => Number(hasMissing.has(i))) },
    };
  }

  /** @internal */
  protected read(stored: StateReader): ImputerState {
    return {
      statistic: stored.vector('statistic', ENTRY.finite()),
      indicated: stored.vector('indicated', integer(0, this.options.addIndicator ? 1 : 0)),
    };
  }

  /** @internal */
  protected override outputs({ features, state }: Learned<ImputerState>): Features {
    const { kept, flagged } = layoutOf(state);
    const isSame = kept.length === features.count && flagged.length === 0;
    return isSame ? features : { count: kept.length + flagged.length, names: null };
  }

  /** @internal */
  protected forward(frame: Frame, state: ImputerState): Expr {
    const { kept, flagged } = layoutOf(state);
    const missing = this.isMissing(frame.values);
    const filled = where(missing, frame.constant(state.statistic), frame.values);
    const imputed = kept.length < filled.cols ? filled.take(sharedRow(kept)) : filled;
    return imputed.concat(missing.take(sharedRow(flagged)));
  }

  /** @internal */
  protected backward(frame: Frame, state: ImputerState): Expr {
    if (!this.options.addIndicator) {
      throw frame.call.error('it needs addIndicator, to tell which values were missing');
    }
    const { kept, flagged } = layoutOf(state);
    // Taking column NaN gives NaN, for the features that have no such column.
    const pick = (features: number[], start: number): Expr => {
      const columns = state.statistic.map(() => NaN);
      features.forEach((feature, i) => (columns[feature] = start + i));
      return frame.values.take(sharedRow(columns));
    };
    const wasMissing = pick(flagged, kept.length).gt(0).or(frame.constant(state.statistic).isNaN());
    return where(wasMissing, this.options.missingValues, pick(kept, 0));
  }

  private isMissing(x: Expr): Expr {
    const { missingValues } = this.options;
    return Number.isNaN(missingValues) ? x.isNaN() : x.eq(missingValues);
  }

  private async statisticsOf(
    fitting: Fitting,
    prepare: (table: Table) => Promise<Table>,
  ): Promise<Learned<Float64Array>> {
    const { strategy } = this.options;
    if (strategy === 'median' || strategy === 'most_frequent') {
      return fitting.fromSample(strategy === 'median' ? mediansOf : modesOf, { prepare });
    }
    const { features, state } = await fitting.summarise({
      ...MOMENTS,
      of: async (table) => MOMENTS.of(await prepare(table)),
    });
    return { features, state: meansOf(state) };
  }
}
