import { Call, show } from '#core/call.js';
import { readOptions } from '#core/options.js';
import { Progress } from '#core/progress.js';
import type { Data } from '#core/types.js';
import type { Columns } from '../data/columns.js';
import type { Learned } from '../data/features.js';
import { open, store, type State, type Stored } from '../data/stored.js';
import { streamSchema, type Batches, type StreamOptions } from '../data/stream.js';
import { join, summarise, type Summary } from './summary.js';

/** Statistics of each feature, gathered in constant memory from data that comes in parts. */
export abstract class Accumulator<S extends State> {
  /** @internal */
  learned?: Learned<S>;

  protected constructor(
    private readonly kind: string,
    private readonly summary: Summary<S>,
  ) {}

  /**
   * Adds a `[samples, features]` matrix, a vector of one feature, or every batch of a stream. If
   * it rejects, none of `x` has been added.
   */
  async update(x: Data | Columns | Batches, options?: StreamOptions): Promise<this> {
    const call = this.call('update');
    const settings = readOptions(call, options, streamSchema());
    const progress = new Progress(settings);
    const part = await summarise(call, this.summary, x, settings, progress);
    await progress.report(1);
    this.learned = join(call, this.summary, this.learned, 'x', part);
    return this;
  }

  /** Adds all that another accumulator of this class has seen, and leaves that one unchanged. */
  merge(other: this): this {
    const call = this.call('merge');
    if (!(other instanceof Accumulator) || other.kind !== this.kind) {
      throw call.error(
        `other must be a ${this.kind}, but is ${show(other)}; fromJSON opens a stored one`,
      );
    }
    this.learned = join(call, this.summary, this.learned, 'other', other.learned);
    return this;
  }

  /** The state as plain JSON, for `fromJSON` in another worker or a later release. */
  toJSON(): Stored {
    return store(this.kind, {}, this.learned);
  }

  protected restore(json: unknown): this {
    const { learned } = open(this.call('fromJSON'), this.kind, json);
    this.learned = learned && { ...learned, state: this.summary.read(learned.state) };
    return this;
  }

  protected call(member: string): Call {
    return new Call(`${this.kind}.${member}`);
  }

  protected stateFor(member: string): S {
    if (!this.learned) {
      throw this.call(member).error('no data has been seen; await update(x) first');
    }
    return this.learned.state;
  }
}
