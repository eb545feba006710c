import { cached } from '#kernels/cached.js';
import { toRanking, type Ranking } from '#kernels/contracts/nearest.js';
import { where } from '#kernels/formula/expr.js';
import { allocate } from '#kernels/storage.js';
import type { Call } from '#core/call.js';
import type { Path } from '#core/evaluate.js';
import type { HostArray } from '#core/input.js';
import { euclideanMeasure, nearestRows, type Measure } from '../../distance/nearest/rows.js';
import type { Centres } from './centres.js';
import { impossibleNeighbour, overflow } from './errors.js';
import { batchSize, pathForQueries, readNeighbours } from './queries.js';

/** Asks for the nearest cluster to `cluster` among those that remained once `latest` had formed. */
export interface Query {
  readonly cluster: number;
  readonly latest: number;
}

/** Which clusters may answer a query. */
type Among = 'older' | 'other';

/** A cluster's number, its successor (or for a query, `latest`), and the reciprocal of its size. */
const TAGS = 3;
/** The table is rebuilt once its merged clusters pass this share of the remaining ones. */
const MAX_WASTE = 1 / 8;
/** How many times its distances a coordinate may be before rounding it would disturb their order. */
const MAX_MAGNIFICATION: Record<Path, number> = { tensor: 16, host: 2 ** 18 };

/** Ward's squared height is twice the squared distance over the sum of the reciprocal sizes. */
function rankingFor({ method }: Centres, among: Among): Ranking {
  const ward = method === 'ward';
  return toRanking({
    tags: TAGS,
    adjust: (square, [own, latest, ownShare], [other, successor, otherShare]) =>
      where(
        (among === 'older' ? other.lt(own) : other.eq(own).not()).and(successor.gt(latest)),
        ward ? square.div(ownShare.add(otherShare)) : square,
        NaN,
      ),
    // The other share is at most 1, and the excess covers rounding.
    horizon: (least, [, , ownShare]) => (ward ? least.mul(ownShare.add(1.001)) : least),
  });
}

/**
 * The centres as a table for the nearest-rows kernel. It fills from the end, so that the youngest of
 * equally near clusters wins: duplicates then form a chain, where they would all wait for the oldest.
 */
export class Candidates {
  private readonly measure: Measure;
  private readonly rankings = new Map<Among, Ranking>();
  /** The greatest magnitude of a coordinate, with its weight. */
  private readonly reach: number;
  private readonly rowOf: Int32Array;
  private readonly capacity: number;
  private readonly tags: Float64Array;
  private values: Float64Array = new Float64Array(0);
  private split = false;
  private first = 0;
  private largestSize = 1;

  /** Between two calls of `prepare`, at most `maxMerges` clusters may be added. */
  constructor(
    private readonly call: Call,
    private readonly path: Path,
    private readonly centres: Centres,
    maxMerges: number,
  ) {
    const { n, dims, points, weights } = centres;
    this.measure = euclideanMeasure('squared', weights);
    this.reach = points.data.reduce(
      (most, x, at) => Math.max(most, Math.abs(x) * Math.sqrt(weights?.data[at % dims] ?? 1)),
      0,
    );
    this.rowOf = new Int32Array(2 * n - 1);
    this.capacity = Math.ceil(n * (1 + MAX_WASTE)) + maxMerges;
    this.tags = new Float64Array(this.capacity * TAGS);
    this.rebuild();
  }

  /** How many queries to make at once. */
  get batchSize(): number {
    return batchSize(this.path, this.capacity - this.first, this.rowLength);
  }

  private get rowLength(): number {
    return (this.split ? 2 : 1) * this.centres.dims;
  }

  /** Gets ready for merges from the given height on. Split rows are slower, so it avoids them. */
  prepare(height: number): void {
    const { method, remaining } = this.centres;
    const leastGap = method === 'ward' ? height / Math.sqrt(this.largestSize) : height;
    const split = this.reach > leastGap * MAX_MAGNIFICATION[this.path];
    if (split !== this.split || this.capacity - this.first > remaining * (1 + MAX_WASTE)) {
      this.split = split;
      this.rebuild();
    }
  }

  /** Merges two clusters, here and in the centres, and returns their union. */
  merge(x: number, y: number): number {
    const union = this.centres.merge(x, y);
    this.add(union);
    this.updateSuccessors(x, y);
    return union;
  }

  unmerge(x: number, y: number): void {
    this.centres.unmerge(x, y);
    this.first++;
    this.updateSuccessors(x, y);
  }

  /** The answer to each query; -1 where no such cluster remained. */
  async answer(queries: readonly Query[], among: Among = 'older'): Promise<number[]> {
    const { call, centres, measure, split, rowLength, capacity } = this;
    const ranking = cached(this.rankings, among, () => rankingFor(centres, among));
    const rows = new Float64Array(queries.length * rowLength);
    const tags = new Float64Array(queries.length * TAGS);
    let first = among === 'older' ? capacity : this.first;
    queries.forEach(({ cluster, latest }, i) => {
      centres.write(cluster, split, rows, i);
      tags.set([cluster, latest, 1 / centres.sizes[cluster]], i * TAGS);
      first = Math.min(first, this.rowOf[cluster]);
    });
    const eligible = (array: Float64Array, cols: number): HostArray => ({
      data: array.subarray(first * cols, capacity * cols),
      shape: [capacity - first, cols],
    });
    const a = { data: rows, shape: [queries.length, rowLength] };
    const found = nearestRows(call, measure, a, eligible(this.values, rowLength), {
      path: pathForQueries(this.path, queries.length, capacity - first, rowLength),
      ranking,
      split,
      tags: [{ data: tags, shape: [queries.length, TAGS] }, eligible(this.tags, TAGS)],
    });
    const { indices, distances } = await readNeighbours(call, found);
    if (distances.includes(Infinity)) {
      throw overflow(call);
    }
    return queries.map(({ cluster, latest }, i) => {
      if (Number.isNaN(distances[i])) {
        return -1;
      }
      const neighbour = this.tags[(first + indices[i]) * TAGS];
      const isAmong = among === 'older' ? neighbour < cluster : neighbour !== cluster;
      if (!(isAmong && centres.successors[neighbour] > latest)) {
        throw impossibleNeighbour(call);
      }
      return neighbour;
    });
  }

  private rebuild(): void {
    const size = this.capacity * this.rowLength;
    if (this.values.length < size) {
      this.values = this.call.guard(() => allocate('float64', size));
    }
    this.first = this.capacity;
    for (let cluster = 0; cluster < this.centres.count; cluster++) {
      if (this.centres.remains(cluster)) {
        this.add(cluster);
      }
    }
  }

  private add(cluster: number): void {
    const { centres, tags } = this;
    const row = (this.rowOf[cluster] = --this.first);
    this.largestSize = Math.max(this.largestSize, centres.sizes[cluster]);
    centres.write(cluster, this.split, this.values, row);
    tags[row * TAGS] = cluster;
    tags[row * TAGS + 1] = centres.successors[cluster];
    tags[row * TAGS + 2] = 1 / centres.sizes[cluster];
  }

  private updateSuccessors(...clusters: number[]): void {
    for (const cluster of clusters) {
      this.tags[this.rowOf[cluster] * TAGS + 1] = this.centres.successors[cluster];
    }
  }
}
