import { condensedRowStart, pairCount } from '#kernels/contracts/condensed.js';
import { update, type Recurrence } from '#kernels/contracts/recurrences.js';
import type { Triangle } from '#kernels/contracts/triangle.js';
import { allocateTriangle } from '#kernels/ops/triangle.js';
import { allocate, type Floats, type Precision } from '#kernels/storage.js';

/** Below this many observations the matrix fits a cache, and rounds of merges gain nothing. */
const MIN_FOR_ROUNDS = 1024;

/**
 * The distances between the clusters that remain, which the merge loops overwrite as they go. A
 * cluster is known by its row, which at first is the number of its observation.
 */
export class DistanceMatrix {
  /** Holds `data`, if the matrix can be merged in rounds. */
  readonly triangle?: Triangle;
  readonly data: Floats;
  /** The distance between `i < j` is `data[rowBase[i] + j]`. */
  readonly rowBase: Int32Array;
  /** The first `count` entries are the remaining clusters, in ascending order. */
  readonly active: Int32Array;
  /** An observation in each cluster. */
  readonly members: Int32Array;
  /** The number of observations in each cluster. */
  readonly sizes: Float64Array;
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

  position(i: number, j: number): number {
    return i < j ? this.rowBase[i] + j : this.rowBase[j] + i;
  }

  get(i: number, j: number): number {
    return this.data[this.position(i, j)];
  }

  remove(cluster: number): void {
    const place = this.active.indexOf(cluster);
    this.active.copyWithin(place, place + 1, this.count--);
  }

  /** The closest other cluster, or the closest later one; the lowest among equals. */
  nearest(cluster: number, among: 'all' | 'later' = 'all'): number {
    const { data, active, count } = this;
    let best = -1;
    let least = Infinity;
    for (let place = among === 'all' ? 0 : active.indexOf(cluster); place < count; place++) {
      const other = active[place];
      if (other !== cluster) {
        const distance = data[this.position(cluster, other)];
        if (distance < least || best < 0) {
          least = distance;
          best = other;
        }
      }
    }
    return best;
  }

  /** Replaces cluster `y` by its union with `x`. */
  merge(method: Recurrence, x: number, y: number): void {
    const between = this.get(x, y);
    this.remove(x);
    const { data, active, sizes, count } = this;
    const [xSize, ySize] = [sizes[x], sizes[y]];
    for (let place = 0; place < count; place++) {
      const k = active[place];
      if (k !== y) {
        const at = this.position(k, y);
        data[at] = update(method, this.get(k, x), data[at], between, xSize, ySize, sizes[k]);
      }
    }
    sizes[y] = xSize + ySize;
  }
}
