import { condensedRowStart, pairCount } from '#kernels/contracts/condensed.js';
import type { Recurrence } from '#kernels/contracts/recurrences.js';
import type { Triangle } from '#kernels/contracts/triangle.js';
import { positionOf, type Clusters } from '#kernels/engines/cpu/clusters.js';
import { allocateTriangle, findClosest, unite } from '#kernels/ops/linkage.js';
import { allocate, type Floats, type Precision } from '#kernels/storage.js';

/** Below this many observations the matrix fits a cache, and rounds of merges gain nothing. */
const MIN_FOR_ROUNDS = 1024;

/**
 * The distances between the clusters that remain, which the merge loops overwrite as they go. A
 * cluster is known by its row, which at first is the number of its observation.
 */
export class DistanceMatrix implements Clusters {
  /** Holds `data`, if the matrix can be merged in rounds. */
  readonly triangle?: Triangle;
  readonly data: Floats;
  readonly rowBase: Int32Array;
  readonly active: Int32Array;
  /** An observation in each cluster. */
  readonly members: Int32Array;
  readonly sizes: Float64Array;
  /** The distances to the latest union, by place in `active`. */
  readonly toUnion: Floats;
  count: number;

  constructor(
    readonly n: number,
    precision: Precision,
  ) {
    this.triangle = n >= MIN_FOR_ROUNDS ? allocateTriangle(n, precision) : undefined;
    this.data = this.triangle?.data ?? allocate(precision, pairCount(n));
    this.rowBase = new Int32Array(n);
    this.active = new Int32Array(n).map((_, i) => i);
    this.members = this.active.slice();
    this.sizes = new Float64Array(n).fill(1);
    this.toUnion = allocate(precision, n);
    this.count = n;
    this.renumber(this.active);
  }

  /** Takes note that `data` has been compacted to the given rows. */
  renumber(kept: Int32Array): void {
    this.count = kept.length;
    kept.forEach((old, row) => {
      this.rowBase[row] = this.triangle?.rowBase(row) ?? condensedRowStart(this.n, row) - row - 1;
      this.members[row] = this.members[old];
      this.sizes[row] = this.sizes[old];
    });
  }

  get(i: number, j: number): number {
    return this.data[positionOf(this.rowBase, i, j)];
  }

  remove(cluster: number): void {
    const place = this.placeOf(cluster);
    this.active.copyWithin(place, place + 1, this.count--);
  }

  /** The closest other cluster, or the closest later one; the lowest among equals. */
  nearest(cluster: number, among: 'all' | 'later' = 'all'): number {
    return findClosest(this, cluster, among === 'all' ? 0 : this.placeOf(cluster));
  }

  /** Replaces cluster `y` by its union with `x`. */
  merge(method: Recurrence, x: number, y: number): void {
    this.remove(x);
    unite(this, method, x, y, this.toUnion);
    this.sizes[y] += this.sizes[x];
  }

  private placeOf(cluster: number): number {
    let low = 0;
    for (let span = this.count; span > 1; span -= span >> 1) {
      low += this.active[low + (span >> 1)] <= cluster ? span >> 1 : 0;
    }
    return low;
  }
}
