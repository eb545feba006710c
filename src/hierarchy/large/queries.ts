import type { Call } from '#core/call.js';
import { toFloat64 } from '#core/evaluate.js';
import { isTensor, type HostArray, type Input } from '#core/input.js';
import { readAsync } from '#core/read.js';
import type { Neighbours } from '../../distance/nearest/rows.js';

/** Coordinates to a batch of queries: some tens of milliseconds on a CPU. */
const BATCH_WORK = 2 ** 27;
/** Comparing a pair costs about as much as this many coordinates. */
const PAIR_OVERHEAD = 4;
/** With fewer queries, moving the candidates would cost more than measuring them. */
const MIN_BATCH = 64;

/** How many queries to make at once among `rows` candidates. */
export function batchSize(rows: number, dims: number): number {
  return Math.max(MIN_BATCH, Math.floor(BATCH_WORK / (rows * (dims + PAIR_OVERHEAD))));
}

/** Brings the answers to the host, and disposes their tensors. */
export async function readNeighbours(
  call: Call,
  found: Neighbours,
): Promise<Record<keyof Neighbours, Float64Array>> {
  const reads = [found.indices, found.distances].map((array) => toFloat64(call, array));
  // If one read fails, the other still holds a tensor.
  await Promise.allSettled(reads);
  return { indices: await reads[0], distances: await reads[1] };
}

/** An array's values on the host. A tensor is left as it is. */
export async function hostCopy(call: Call, array: Input): Promise<HostArray> {
  return isTensor(array)
    ? { data: new Float64Array(await readAsync(call, array)), shape: array.shape }
    : array;
}
