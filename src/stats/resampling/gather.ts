// Turns the positions of resamples into their values.
import { tensor } from '@tensorflow/tfjs-core';
import { isGpuActive } from '#kernels/ops/register.js';
import { allocate, type Floats, type Precision } from '#kernels/storage.js';
import type { Call } from '#core/call.js';
import { LimitError } from '#core/errors.js';
import { evaluate, pathOf } from '#core/evaluate.js';
import { isTensor, type Input } from '#core/input.js';
import { perRow } from '#core/per-row.js';
import { readSync } from '#core/read.js';
import { lastAxisRows } from '#core/rearrange.js';
import { sizeOf, type Shape } from '#core/shape.js';
import type { Columns, Resamples } from './resamples.js';
import type { Block } from './slices.js';

/** Float32 positions are exact up to here. */
const MAX_TENSOR_COLUMNS = 2 ** 24;

function copyFrom(values: Floats, positions: Int32Array, into: Floats, start: number): void {
  for (let i = 0; i < positions.length; i++) {
    into[start + i] = values[positions[i]];
  }
}

/** One slice in main memory, whose values are fetched as cheaply as their positions could be stored. */
function valuesAtHand(call: Call, { pool, shape }: Block): Floats | undefined {
  if (sizeOf(shape) !== 1) {
    return undefined;
  }
  if (!isTensor(pool)) {
    return pool.data;
  }
  return isGpuActive() ? undefined : (readSync(call, pool) as Float32Array);
}

function precisionOf(values: Floats): Precision {
  return values instanceof Float32Array ? 'float32' : 'float64';
}

/** What to draw a block's resamples from: its values if they are at hand, which spares a pass. */
export function columnsToDraw(call: Call, block: Block): Columns {
  const values = valuesAtHand(call, block);
  if (!values) {
    return block.columns;
  }
  return block.columns.map((positions) => {
    const sample = call.guard(() => allocate(precisionOf(values), positions.length));
    copyFrom(values, positions, sample, 0);
    return sample;
  });
}

/** Writes the next `count` resamples of each sample. Positions are looked up if there are `values`. */
function fill(
  samples: readonly Floats[],
  resamples: Resamples,
  count: number,
  values?: Floats,
): void {
  if ('fill' in resamples) {
    resamples.fill(count, samples);
    return;
  }
  for (let i = 0; i < count; i++) {
    resamples.next().forEach((drawn, j) => {
      if (values && drawn instanceof Int32Array) {
        copyFrom(values, drawn, samples[j], i * drawn.length);
      } else {
        samples[j].set(drawn, i * drawn.length);
      }
    });
  }
}

/** Gives the array for a sample's resamples, which is then filled from end to end. */
type Storage = (sample: number, precision: Precision, size: number) => Floats;

const freshStorage: Storage = (_, precision, size) => allocate(precision, size);

/** One array for each sample, batch after batch. A new one can cost as much as filling it. */
export function reusedStorage(): Storage {
  const arrays: Floats[] = [];
  return (sample, precision, size) => {
    if (!(arrays[sample]?.length >= size) || precisionOf(arrays[sample]) !== precision) {
      arrays[sample] = allocate(precision, size);
    }
    return arrays[sample].subarray(0, size);
  };
}

function gatherSlice(
  values: Floats,
  shape: Shape,
  resamples: Resamples,
  count: number,
  storage: Storage,
): Input[] {
  const { lengths } = resamples;
  const samples = lengths.map((n, j) => storage(j, precisionOf(values), count * n));
  fill(samples, resamples, count, values);
  return samples.map((data, j) => {
    const full = [...shape, count, lengths[j]];
    return data instanceof Float32Array ? tensor(data, full) : { data, shape: full };
  });
}

/** Only the positions go to the backend, and all the slices share them. */
function gatherByKernel(
  call: Call,
  { pool, shape }: Block,
  resamples: Resamples,
  count: number,
): Input[] {
  const { lengths } = resamples;
  const positions = call.guard(() => lengths.map((n) => allocate('float64', count * n)));
  call.guard(() => fill(positions, resamples, count));
  const rows = lastAxisRows(pool);
  const targets = positions.map((at, j) => ({
    expr: rows.take(perRow(at, at.length)),
    shape: [...shape, count, lengths[j]],
  }));
  return evaluate(call, pathOf([pool]), sizeOf(shape), targets);
}

/** The next `count` resamples of each sample, `[…slices, count, length]`, for the caller to own. */
export function gather(
  call: Call,
  block: Block,
  resamples: Resamples,
  count: number,
  storage = freshStorage,
): Input[] {
  const { pool, shape } = block;
  if (isTensor(pool) && pool.shape[1]! > MAX_TENSOR_COLUMNS) {
    throw call.error(
      `a slice of tensors may have at most ${MAX_TENSOR_COLUMNS} observations; pass host arrays`,
      LimitError,
    );
  }
  const values = valuesAtHand(call, block);
  return values
    ? call.guard(() => gatherSlice(values, shape, resamples, count, storage))
    : gatherByKernel(call, block, resamples, count);
}
