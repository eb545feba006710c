// Linkage from a matrix that stays on a GPU. Each round reads only every cluster's nearest neighbour.
import type { Tensor } from '@tensorflow/tfjs-core';
import { pairCount } from '#kernels/contracts/condensed.js';
import { RECURRENCES, type Recurrence } from '#kernels/contracts/recurrences.js';
import { UNION_FIELDS } from '#kernels/contracts/stored-triangle.js';
import { closestKernel, shrinkKernel } from '#kernels/ops/stored-triangle.js';
import { range } from '#kernels/range.js';
import type { Call } from '#core/call.js';
import { toFloat64 } from '#core/evaluate.js';
import type { HostArray } from '#core/input.js';
import { applyKernel } from '#core/kernel.js';
import type { Progress } from '#core/progress.js';
import { growForest } from '../large/boruvka.js';
import { notFinite, overflow } from '../large/errors.js';
import type { Answers } from '../large/queries.js';
import { nearestNeighbourChain } from '../merging/chain.js';
import { fromCondensed } from '../merging/fill.js';
import type { LinkageMethod } from '../merging/index.js';
import { Merges } from '../merging/merges.js';

/** The methods in which a merge brings no cluster closer, so that a round can make many. */
export type ReducibleMethod = Exclude<LinkageMethod, 'centroid' | 'median'>;

/** Reading the matrix of this many clusters takes less time than the waits of more rounds. */
const FEW_CLUSTERS = 512;
/** The CPU takes over when a round would merge less than this share. */
const MIN_SHARE = 1 / 32;
/** The part of the progress that the rounds count for. */
const ROUNDS_SHARE = 0.9;

export function isReducible(method: LinkageMethod): method is ReducibleMethod {
  return method !== 'centroid' && method !== 'median';
}

/** The distances between the clusters that remain. It owns its tensor. */
class DeviceMatrix {
  /** An observation in each cluster. */
  members: number[];
  sizes: number[];

  constructor(
    private readonly call: Call,
    private readonly n: number,
    public distances: Tensor,
  ) {
    this.members = range(n);
    this.sizes = this.members.map(() => 1);
  }

  get count(): number {
    return this.members.length;
  }

  /** Each cluster's nearest, or its nearest in another group. */
  async closest(groups?: HostArray): Promise<Answers> {
    const { call, count } = this;
    const inputs = groups ? [this.distances, groups] : [this.distances];
    const job = { n: count, grouped: !!groups };
    const found = await toFloat64(call, applyKernel(call, closestKernel, job, inputs, [2 * count]));
    const [indices, distances] = [found.subarray(0, count), found.subarray(count)];
    const bad = distances.findIndex((distance) => !Number.isFinite(distance));
    if (bad >= 0) {
      throw count < this.n ? overflow(call) : notFinite(call, bad, indices[bad], distances[bad]);
    }
    return { indices, distances };
  }

  /** Merges each cluster with its partner, which is -1 for none. */
  merge(method: Recurrence, partners: Float64Array): void {
    const { call, members, sizes, distances } = this;
    const kept = range(this.count).filter((row) => partners[row] < row);
    const partnerSize = (row: number): number => (partners[row] < 0 ? 0 : sizes[partners[row]]);
    const fields = kept.flatMap((row) => [row, partners[row], sizes[row], partnerSize(row)]);
    const unions = { data: Float64Array.from(fields), shape: [kept.length, UNION_FIELDS] };
    const job = { n: this.count, count: kept.length, method };
    const shape = [pairCount(kept.length)];
    this.distances = applyKernel(call, shrinkKernel, job, [distances, unions], shape) as Tensor;
    distances.dispose();
    this.members = kept.map((row) => members[row]);
    this.sizes = kept.map((row) => sizes[row] + partnerSize(row));
  }
}

/** Merges reciprocal nearest neighbours for as long as that pays, and leaves the rest to the chain. */
async function mergeInRounds(
  call: Call,
  matrix: DeviceMatrix,
  method: Recurrence,
  progress: Progress,
): Promise<Float64Array> {
  const merges = new Merges(matrix.count);
  do {
    const { indices, distances } = await matrix.closest();
    const partners = indices.map((other, row) => (indices[other] === row ? other : -1));
    const later = range(matrix.count).filter((row) => partners[row] >= 0 && partners[row] < row);
    if (later.length < MIN_SHARE * matrix.count) {
      break;
    }
    const { members } = matrix;
    later.forEach((row) => merges.add(members[partners[row]], members[row], distances[row]));
    matrix.merge(method, partners);
    await progress.report(ROUNDS_SHARE * merges.fraction);
  } while (matrix.count > FEW_CLUSTERS);

  const rest = await fromCondensed(call, matrix.count, matrix.distances, overflow);
  rest.members.set(matrix.members);
  rest.sizes.set(matrix.sizes);
  const Z = await progress.run(nearestNeighbourChain(rest, method, merges));
  rest.triangle?.release();
  return Z;
}

/** The rows of the linkage matrix, from the condensed `distances` of `n` observations, which it disposes. */
export async function mergeOnDevice(
  call: Call,
  n: number,
  distances: Tensor,
  method: ReducibleMethod,
  progress: Progress,
): Promise<Float64Array> {
  const matrix = new DeviceMatrix(call, n, distances);
  async function findExits(points: readonly number[], trees: HostArray): Promise<Answers> {
    const found = await matrix.closest(trees);
    const pick = (all: Float64Array): Float64Array => Float64Array.from(points, (at) => all[at]);
    return { indices: pick(found.indices), distances: pick(found.distances) };
  }
  try {
    return await (method === 'single'
      ? growForest(call, n, n, findExits, progress)
      : mergeInRounds(call, matrix, RECURRENCES[method], progress));
  } finally {
    matrix.distances.dispose();
  }
}
