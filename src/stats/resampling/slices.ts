// The samples of a call, as blocks of slices that can share their resamples.
import { dispose, keep } from '@tensorflow/tfjs-core';
import type { Expr } from '#kernels/formula/expr.js';
import { allocate } from '#kernels/storage.js';
import type { Batch } from '#core/batch.js';
import { show, type Call } from '#core/call.js';
import { concatAll } from '#core/columns.js';
import { evaluate, toFloat64 } from '#core/evaluate.js';
import { gatherRows } from '#core/gather.js';
import { isTensor, toInput, type HostArray, type Input } from '#core/input.js';
import { Progress } from '#core/progress.js';
import { allFinished, readAsync } from '#core/read.js';
import { Sample } from '#core/sample.js';
import { sameShape, showShape, sizeOf, type Shape } from '#core/shape.js';
import { independentBatch } from '../hypothesis/common/samples.js';
import type { ResamplingSettings } from './options.js';

/** Slices that have the same number of observations left in each sample. */
export interface Block {
  /** A row for each slice, with its samples side by side. */
  readonly pool: Input;
  /** The shape that the slices form. */
  readonly shape: Shape;
  /** For each sample, the columns of the pool that hold its observations. */
  readonly columns: readonly Int32Array[];
}

export interface Design {
  /** Whether the samples' observations belong together, place by place. */
  readonly paired: boolean;
  /** The fewest observations that a sample of a slice may have. */
  readonly least: number;
  /** Whether all the slices must be in one block. */
  readonly sameCounts?: boolean;
  /** Whether the negative of the only sample joins the pool as a second. */
  readonly mirrored?: boolean;
}

/** Arrays with a fixed number of values for each value of the statistic, along their last axis. */
type Columns<Key extends string> = Record<Key, HostArray>;

interface Members {
  readonly counts: readonly number[];
  readonly rows: number[];
}

export function readSamples(call: Call, data: unknown): Record<string, Input> {
  const hint = 'write one sample as [x]';
  if (!Array.isArray(data) || data.length === 0) {
    throw call.error(`data must be a list of samples, but is ${show(data)}; ${hint}`);
  }
  const entries = Array.from(data, (sample, i): [string, Input] => {
    const name = `data[${i}]`;
    const input = toInput(call, name, sample);
    if (input.shape.length === 0) {
      throw call.error(`data must be a list of samples, but ${name} is a single number; ${hint}`);
    }
    return [name, input];
  });
  return Object.fromEntries(entries);
}

/** Leaves out of every sample what any of them leaves out. */
function pairUp(call: Call, samples: readonly Sample[]): readonly Sample[] {
  const lengths = samples.map(({ length }) => length);
  if (new Set(lengths).size > 1) {
    throw call.error(
      `paired samples must have the same length along axis, but have ${lengths.join(' and ')}`,
    );
  }
  const conditions = samples.flatMap(({ included }) => included ?? []);
  const joint = conditions.length > 0 ? conditions.reduce((a, b) => a.and(b)) : undefined;
  return samples.map(({ values }) => new Sample(values, joint));
}

/** The entries that count, in their order, and then the others. */
function compact(sample: Sample): Expr {
  return sample.included ? sample.values.take(sample.fill(1, 0).argsort()) : sample.values;
}

/** Runs a resampling method on each block of slices, and puts the results together. */
export class Slices {
  readonly batch: Batch;
  readonly progress: Progress;
  private readonly samples: readonly Sample[];

  constructor(
    private readonly call: Call,
    data: Record<string, Input>,
    private readonly settings: ResamplingSettings,
    private readonly design: Design,
  ) {
    this.batch = independentBatch(call, data, settings);
    this.progress = new Progress(settings);
    const samples = design.paired ? pairUp(call, this.batch.samples) : this.batch.samples;
    this.samples = design.mirrored
      ? [samples[0], samples[0].with(samples[0].values.neg())]
      : samples;
  }

  /**
   * `analyse` gives arrays of shape `[…values of the statistic, …block.shape, width]`, which are
   * joined over the blocks and padded with NaN to at least `widths`.
   * The input is used before this returns, so the caller may dispose it without waiting.
   */
  async map<Key extends string>(
    progress: Progress,
    widths: Record<Key, number>,
    analyse: (block: Block, progress: Progress) => Promise<Columns<Key>>,
  ): Promise<Columns<Key>> {
    const { call, batch, samples } = this;
    const pooled = concatAll(samples.map(compact));
    const [held] = evaluate(call, batch.path, batch.rows, [
      { expr: pooled, shape: [batch.rows, pooled.cols] },
    ]);
    if (isTensor(held)) {
      keep(held);
    }
    try {
      const [groups] = await allFinished([this.groupByCounts(), batch.read({})]);
      const pool =
        isTensor(held) && !this.settings.vectorized
          ? { data: new Float64Array(await readAsync(call, held)), shape: held.shape }
          : held;
      if (groups[0]?.rows.length === batch.rows) {
        const columns = this.columnsOf(groups[0]);
        return await analyse({ pool, shape: batch.shape, columns }, progress);
      }
      const results: Columns<Key>[] = [];
      for (const [i, group] of groups.entries()) {
        const part = progress.part(i / groups.length, (i + 1) / groups.length);
        const block = {
          pool: gatherRows(call, pool, group.rows),
          shape: [group.rows.length],
          columns: this.columnsOf(group),
        };
        results.push(await analyse(block, part).finally(() => release(block.pool)));
      }
      const joined = (Object.keys(widths) as Key[]).map((key) => [
        key,
        this.join(
          groups,
          widths[key],
          results.map((result) => result[key]),
        ),
      ]);
      return Object.fromEntries(joined) as Columns<Key>;
    } finally {
      release(held);
    }
  }

  /** The slices that have enough observations, by how many they have. */
  private async groupByCounts(): Promise<Members[]> {
    const { call, batch, samples, design } = this;
    const expr = concatAll(samples.map(({ count }) => count));
    const path = samples.some(({ included }) => included) ? batch.path : 'host';
    const [table] = evaluate(call, path, batch.rows, [{ expr, shape: [batch.rows, expr.cols] }]);
    const allCounts = await toFloat64(call, table);
    const groups = new Map<string, Members>();
    for (let row = 0; row < batch.rows; row++) {
      const counts = Array.from(allCounts.subarray(row * expr.cols, (row + 1) * expr.cols));
      if (Math.min(...counts) < design.least) {
        call.warn(`a slice has too few observations (under ${design.least}), so its result is NaN`);
        continue;
      }
      const key = counts.join();
      const group = groups.get(key) ?? { counts, rows: [] };
      group.rows.push(row);
      groups.set(key, group);
    }
    if (design.sameCounts && groups.size > 1) {
      throw call.error(
        'the slices share one null distribution, so mask and nanPolicy must leave each of them ' +
          'the same number of observations; test slices of different sizes in separate calls',
      );
    }
    return [...groups.values()];
  }

  private columnsOf({ counts }: Members): Int32Array[] {
    let start = 0;
    return this.samples.map(({ length }, i) => {
      const columns = new Int32Array(counts[i]).map((_, at) => start + at);
      start += length;
      return columns;
    });
  }

  private join(groups: readonly Members[], least: number, parts: readonly HostArray[]): HostArray {
    const { call, batch } = this;
    const leading = parts[0]?.shape.slice(0, -2) ?? [];
    const width = parts.reduce((widest, { shape }) => Math.max(widest, shape.at(-1)!), least);
    const shape = [...leading, ...batch.shape, width];
    const data = call.guard(() => allocate('float64', sizeOf(shape))).fill(NaN);
    parts.forEach((part, i) => {
      const { rows } = groups[i];
      const own = part.shape.at(-1)!;
      if (!sameShape(part.shape, [...leading, rows.length, own])) {
        throw call.error(
          'statistic must keep the slices apart when some observations are left out, but gave ' +
            `shape ${showShape(part.shape.slice(0, -1))} for ${rows.length} slices`,
        );
      }
      for (let from = 0; from < sizeOf(leading) * rows.length; from++) {
        const to = Math.floor(from / rows.length) * batch.rows + rows[from % rows.length];
        data.set(part.data.subarray(from * own, (from + 1) * own), to * width);
      }
    });
    return { data, shape };
  }
}

export function release(...arrays: readonly Input[]): void {
  dispose(arrays.filter(isTensor));
}
