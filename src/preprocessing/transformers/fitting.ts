import type { Call } from '#core/call.js';
import { integer, readOptions } from '#core/options.js';
import { Progress } from '#core/progress.js';
import { Random, seedRule } from '#core/random.js';
import { summarise, type Summary } from '../accumulators/summary.js';
import type { Learned } from '../data/features.js';
import { Subsample } from '../data/reservoir.js';
import { forEachTable, isStream, streamSchema, type StreamOptions } from '../data/stream.js';
import type { Table } from '../data/table.js';

export interface FitOptions extends StreamOptions {
  /**
   * Quantiles, modes and likelihoods need their data at once, so from a stream they are taken of a
   * uniform sample of at most this many values of each feature; 100,000 by default.
   */
  sampleSize?: number;
  /** Makes that sample repeatable. */
  seed?: number;
}

export interface Sampling {
  /** Sample to this size, from an array too. */
  readonly size?: number | null;
  readonly seed?: number;
  /** Sees each batch in full, and returns it as it is to be sampled. */
  readonly prepare?: (table: Table) => Promise<Table>;
}

/** The share of the progress that a stream takes, where its sample is worked on afterwards. */
const STREAM_SHARE = 0.9;

/** One call of `fit`: its data, and the two ways to learn from that in bounded memory. */
export class Fitting {
  readonly progress: Progress;
  private readonly settings: FitOptions & { sampleSize: number };

  constructor(
    readonly call: Call,
    private readonly source: unknown,
    options: unknown,
  ) {
    this.settings = readOptions(call, options, {
      ...streamSchema(),
      sampleSize: integer(1).or(100_000),
      seed: seedRule(),
    });
    this.progress = new Progress(this.settings);
  }

  /** Learns exactly, from statistics that merge. */
  async summarise<State>(summary: Summary<State>): Promise<Learned<State>> {
    return this.nonEmpty(
      await summarise(this.call, summary, this.source, this.settings, this.progress),
    );
  }

  /** Learns from an array whole, and from a stream by a sample. `rows` counts all the data. */
  async fromSample<State>(
    learn: (table: Table, rows: number, progress: Progress) => Promise<State>,
    { size, seed, prepare = (table) => Promise.resolve(table) }: Sampling = {},
  ): Promise<Learned<State>> {
    const { call, source, settings, progress } = this;
    const streamed = isStream(call, source);
    const subsample = new Subsample(size ?? settings.sampleSize, new Random(seed ?? settings.seed));
    let rows = 0;
    let state: State | undefined;
    const found = await forEachTable(
      call,
      source,
      settings,
      progress.part(0, STREAM_SHARE),
      async (given) => {
        const table = await prepare(given);
        rows += table.rows;
        if (streamed || rows > (size ?? Infinity)) {
          await subsample.add(table);
        } else {
          state = await learn(table, rows, progress);
        }
      },
    );
    const features = this.nonEmpty(found);
    state ??= await learn(subsample.toTable(call, features), rows, progress.part(STREAM_SHARE, 1));
    return { features, state };
  }

  private nonEmpty<Result>(result: Result | undefined): Result {
    if (result === undefined) {
      throw this.call.error('x has no samples');
    }
    return result;
  }
}
