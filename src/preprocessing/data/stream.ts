import { dispose, type TensorContainer } from '@tensorflow/tfjs-core';
import { isArrowTable, isArrowVector } from '#core/arrow.js';
import type { Call } from '#core/call.js';
import { isTensor, leadingShape } from '#core/input.js';
import { integer, isPlainObject, type Rule } from '#core/options.js';
import { progressSchema, type Progress, type ProgressOptions } from '#core/progress.js';
import { showShape } from '#core/shape.js';
import type { Data } from '#core/types.js';
import { isColumns, type Columns } from './columns.js';
import { checkFeatures, type Features } from './features.js';
import { Table } from './table.js';

/** A `[samples, features]` matrix or its named columns, alone or as the `xs` that `fitDataset` takes. */
export type DataBatch = Data | Columns | { readonly xs: Data | Columns };

/** The part of a `tf.data.Dataset` that is used. */
export interface Dataset {
  readonly size?: number | null;
  iterator(): Promise<{ next(): Promise<IteratorResult<unknown>> }>;
}

/** Data that arrives a batch at a time. */
export type Batches = Dataset | Iterable<DataBatch> | AsyncIterable<DataBatch>;

export interface StreamOptions extends ProgressOptions {
  /** What `onProgress` goes by if the stream does not know its length. Without it, it reports 0 until the end. */
  expectedBatches?: number;
}

export function streamSchema(): ReturnType<typeof progressSchema> & {
  expectedBatches: Rule<number | undefined>;
} {
  return { ...progressSchema(), expectedBatches: integer(1).or(undefined) };
}

function isDataset(source: unknown): source is Dataset {
  return typeof (source as Partial<Dataset> | null | undefined)?.iterator === 'function';
}

function hasXs(batch: unknown): batch is { xs: unknown } {
  return isPlainObject(batch) && 'xs' in batch;
}

/** Whether a source is batches, and not one array. A list of matrices or tensors is batches. */
export function isStream(call: Call, source: unknown): source is Batches {
  if (Array.isArray(source)) {
    return (
      isTensor(source[0]) || isColumns(source[0]) || leadingShape(call, 'x', source).length > 2
    );
  }
  if (typeof source !== 'object' || source === null || 'shape' in source) {
    return false;
  }
  const isArray = ArrayBuffer.isView(source) || isArrowTable(source) || isArrowVector(source);
  return (
    !isArray && (isDataset(source) || Symbol.asyncIterator in source || Symbol.iterator in source)
  );
}

/** Each element of a dataset belongs to its reader, who has to dispose it. */
async function* elementsOf(dataset: Dataset): AsyncGenerator<unknown> {
  const iterator = await dataset.iterator();
  for (let item = await iterator.next(); !item.done; item = await iterator.next()) {
    try {
      yield item.value;
    } finally {
      dispose(item.value as TensorContainer);
    }
  }
}

async function* batchesOf(source: Batches): AsyncGenerator<unknown> {
  yield* isDataset(source) ? elementsOf(source) : source;
}

/** The next batch, unless the signal comes first: a stalled source must not delay an abort. */
function nextBatch(
  batches: AsyncGenerator<unknown>,
  signal?: AbortSignal,
): Promise<IteratorResult<unknown> | undefined> {
  if (signal?.aborted) {
    return Promise.resolve(undefined);
  }
  return new Promise((resolve, reject) => {
    const abort = (): void => resolve(undefined);
    signal?.addEventListener('abort', abort);
    batches
      .next()
      .finally(() => signal?.removeEventListener('abort', abort))
      .then(resolve, reject);
  });
}

/** Calls `visit` on one batch after another, and closes the source however that ends. */
async function walk(
  source: Batches,
  signal: AbortSignal | undefined,
  visit: (batch: unknown, index: number) => Promise<void>,
): Promise<void> {
  const batches = batchesOf(source);
  // As in `for await`, a failure to close does not hide the error that ended the loop.
  const close = (): Promise<unknown> => batches.return(undefined).catch(() => undefined);
  for (let index = 0; ; index++) {
    const item = await nextBatch(batches, signal);
    if (!item || item.done) {
      // A stalled source closes once its batch arrives.
      void close();
      signal?.throwIfAborted();
      return;
    }
    try {
      await visit(item.value, index);
    } catch (error) {
      await close();
      throw error;
    }
  }
}

/**
 * Calls `visit` on each batch of a source, or once on a single array. It returns the features that
 * all batches share, or `undefined` if there were no rows.
 */
export async function forEachTable(
  call: Call,
  source: unknown,
  options: StreamOptions,
  progress: Progress,
  visit: (table: Table) => Promise<void>,
): Promise<Features | undefined> {
  let seen: Features | undefined;
  async function take(table: Table): Promise<void> {
    if (table.rows > 0) {
      checkFeatures(call, table.name, table.features, seen ?? table.features);
      seen = seen?.names ? seen : table.features;
      await visit(table);
    }
  }
  if (!isStream(call, source)) {
    await Table.with(call, 'x', source, take);
    return seen;
  }

  const length = isDataset(source) ? source.size : Array.isArray(source) ? source.length : null;
  if (length === Infinity) {
    throw call.error('the dataset repeats without end; bound it with take()');
  }
  const total = length ?? options.expectedBatches ?? Infinity;
  await walk(source, options.signal, async (batch, index) => {
    await Table.with(call, `batch ${index}`, hasXs(batch) ? batch.xs : batch, async (table) => {
      // A vector here could be one sample as well as one feature.
      if (table.input.shape.length === 1 && table.rows > 0) {
        throw call.error(
          `${table.name} must be [samples, features], but has shape ${showShape(table.input.shape)}; ` +
            'call batch() on a dataset of single samples',
        );
      }
      await take(table);
    });
    await progress.report(Math.min((index + 1) / total, 0.99));
  });
  return seen;
}
