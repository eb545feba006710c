// Float32 cannot give every slice its answer: a rounded difference may tie, or a huge angle lose its
// phase. A formula marks those slices, and they alone are fetched and done again in float64.
import { dispose, keep, reshape, tidy, type Tensor } from '@tensorflow/tfjs-core';
import type { AlignedGroup, Group } from './align.js';
import { Batch } from './batch.js';
import { evaluate, toFloat64 } from './evaluate.js';
import { gatherRows } from './gather.js';
import { isTensor, type HostArray, type Input } from './input.js';
import { toRows } from './rearrange.js';
import type { Shape } from './shape.js';

/** Columns of one width for each slice, row after row. `doubtful` is 1 for a slice to do again. */
export type Marked = Record<string, Float64Array> & { readonly doubtful: Float64Array };

/** A tensor that shares the data, and outlives the caller's own. */
function hold(input: Input): Input {
  return isTensor(input) ? keep(reshape(input, input.shape)) : input;
}

/** Some slices of an array, one to a row; a single row if all slices share it. */
async function fetchSlices(
  { call, axes }: Batch,
  input: Input,
  shape: Shape,
  chosen: readonly number[],
): Promise<HostArray> {
  const expr = toRows(input, shape, axes);
  const { rows, cols, inner } = expr.source!;
  const picked = rows === 1 ? [0] : chosen;
  const slices = tidy(() => {
    const matrix =
      isTensor(input) && inner === 1
        ? reshape(expr.source!.load() as Tensor, [rows, cols])
        : evaluate(call, 'tensor', rows, [{ expr, shape: [rows, cols] }])[0];
    return gatherRows(call, matrix, picked) as Tensor;
  });
  return { data: await toFloat64(call, slices), shape: [picked.length, cols] };
}

async function toHostBatch(
  batch: Batch,
  groups: readonly AlignedGroup[],
  chosen: readonly number[],
): Promise<Batch> {
  const fetched: Group[] = [];
  for (const { names, inputs, mask, shape } of groups) {
    const arrays: Record<string, HostArray> = {};
    for (const [i, input] of inputs.entries()) {
      arrays[names[i]] = await fetchSlices(batch, input, shape, chosen);
    }
    fetched.push({ arrays, mask: mask && (await fetchSlices(batch, mask, shape, chosen)) });
  }
  // A slice whose NaN propagates is never marked.
  return new Batch(batch.call, fetched, { axis: 1, nanPolicy: 'omit' });
}

/**
 * The columns that `read` gives for a batch, with those of the marked slices from a second `read` on
 * the host. If `read` uses the input before it returns, so does this.
 */
export async function readSettled<Columns extends Marked>(
  batch: Batch,
  read: (batch: Batch) => Promise<Columns>,
): Promise<Columns> {
  if (batch.path === 'host') {
    return read(batch);
  }
  const groups = batch.groups.map((group) => ({
    ...group,
    inputs: group.inputs.map(hold),
    mask: group.mask && hold(group.mask),
  }));
  try {
    const columns = await read(batch);
    const { doubtful } = columns;
    const chosen: number[] = [];
    for (let row = doubtful.indexOf(1); row >= 0; row = doubtful.indexOf(1, row + 1)) {
      chosen.push(row);
    }
    if (chosen.length > 0) {
      const settled = await read(await toHostBatch(batch, groups, chosen));
      for (const [key, values] of Object.entries(settled)) {
        const width = values.length / chosen.length;
        chosen.forEach((row, i) =>
          columns[key].set(values.subarray(i * width, (i + 1) * width), row * width),
        );
      }
    }
    return columns;
  } finally {
    dispose(groups.flatMap(({ inputs, mask }) => [...inputs, mask]).filter(isTensor));
  }
}
