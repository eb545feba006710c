import type { Call } from '#core/call.js';
import { isOnGpu, toFloat64, type Path } from '#core/evaluate.js';
import { isTensor, type HostArray, type Input } from '#core/input.js';
import { readAsync } from '#core/read.js';
import type { Neighbours } from '../../distance/nearest/rows.js';

/** Coordinates to a batch of queries: some tens of milliseconds. */
const BATCH_WORK = { cpu: 2 ** 27, gpu: 2 ** 31 };
/** Comparing a pair costs about as much as this many coordinates. */
const PAIR_OVERHEAD = 4;
/** With fewer queries, moving the candidates would cost more than measuring them. */
const MIN_BATCH = 64;
/** Up to this many queries are not worth rounding the candidates to float32 and sending them to a backend. */
const MAX_HOST_QUERIES = 32;
/** The CPU compares this many coordinates in about the time of a round trip to a GPU. */
const ROUND_TRIP_WORK = 2 ** 22;

export type Answers = Record<keyof Neighbours, Float64Array>;

/** How many queries to make at once among `rows` candidates. */
export function batchSize(path: Path, rows: number, dims: number): number {
  const work = BATCH_WORK[isOnGpu(path) ? 'gpu' : 'cpu'];
  return Math.max(MIN_BATCH, Math.floor(work / (rows * (dims + PAIR_OVERHEAD))));
}

/** Where to answer some queries whose candidates are on the host. */
export function pathForQueries(path: Path, count: number, rows: number, dims: number): Path {
  const isSlight = isOnGpu(path) && count * rows * (dims + PAIR_OVERHEAD) <= ROUND_TRIP_WORK;
  return count <= MAX_HOST_QUERIES || isSlight ? 'host' : path;
}

/** Brings the answers to the host, and disposes their tensors. */
export async function readNeighbours(call: Call, found: Neighbours): Promise<Answers> {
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
