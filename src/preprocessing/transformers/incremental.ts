import { show } from '#core/call.js';
import { NDArray } from '#core/ndarray.js';
import type { Data } from '#core/types.js';
import type { Accumulator } from '../accumulators/accumulator.js';
import { join, type Summary } from '../accumulators/summary.js';
import type { Columns } from '../data/columns.js';
import type { Learned } from '../data/features.js';
import type { State, StateReader } from '../data/stored.js';
import type { Batches, StreamOptions } from '../data/stream.js';
import { Fitting } from './fitting.js';
import { Transformer } from './transformer.js';

/** A transformer whose fit is the state of an accumulator, and so can be continued. */
export abstract class IncrementalTransformer<
  Options extends object,
  S extends State & { count: Float64Array },
> extends Transformer<Options, S> {
  protected constructor(
    kind: string,
    options: Options,
    private readonly summary: Summary<S>,
  ) {
    super(kind, options);
  }

  /** How many values other than NaN each feature has had. */
  get nSamplesSeen(): NDArray<1> {
    return new NDArray(this.fitted('nSamplesSeen').state.count.slice());
  }

  /** Adds more data to the fit, also to one that came from `fromJSON`. */
  async partialFit(x: Data | Columns | Batches, options?: StreamOptions): Promise<this> {
    const call = this.call('partialFit');
    const part = await this.complete(new Fitting(call, x, options));
    this.learned = join(call, this.summary, this.learned, 'x', part);
    return this;
  }

  /** @internal Takes what an accumulator has seen as the fit. */
  protected adopt(given: unknown, Kind: new () => Accumulator<S>, kind: string): this {
    const call = this.call('fromAccumulator');
    if (!(given instanceof Kind)) {
      throw call.error(`accumulator must be a ${kind}, but is ${show(given)}`);
    }
    if (!given.learned) {
      throw call.error('accumulator has seen no data');
    }
    this.learned = given.learned;
    return this;
  }

  /** @internal */
  protected learn(fitting: Fitting): Promise<Learned<S>> {
    return fitting.summarise(this.summary);
  }

  /** @internal */
  protected read(stored: StateReader): S {
    return this.summary.read(stored);
  }
}
