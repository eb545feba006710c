import { condensedRowStart, pairCount } from '../../../kernels/condensed.js';
import { allocate, type Floats, type Precision } from '../../../kernels/storage.js';
import { Neighbours } from './neighbours.js';
import type { Update } from './updates.js';

/**
 * The distances between the clusters that remain, which the merge loops overwrite as they go. A
 * cluster is known by its row, which at first is the number of its observation.
 */
export class DistanceMatrix {
  readonly data: Floats;
  /** The distance between `i < j` is `data[rowBase[i] + j]`. */
  readonly rowBase: Float64Array;
  /** The first `count` entries are the remaining clusters, in ascending order. */
  readonly active: Int32Array;
  /** The number of observations in each cluster. */
  readonly sizes: Float64Array;
  /** As they were found while the matrix was filled. */
  readonly neighbours: Neighbours;
  count: number;

  constructor(
    readonly n: number,
    precision: Precision,
  ) {
    this.data = allocate(precision, pairCount(n));
    this.rowBase = new Float64Array(n).map((_, row) => condensedRowStart(n, row) - row - 1);
    this.active = new Int32Array(n).map((_, i) => i);
    this.sizes = new Float64Array(n).fill(1);
    this.neighbours = new Neighbours(n);
    this.count = n;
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
  merge(update: Update, x: number, y: number): void {
    const between = this.get(x, y);
    this.remove(x);
    const { data, active, sizes, count } = this;
    const [xSize, ySize] = [sizes[x], sizes[y]];
    for (let place = 0; place < count; place++) {
      const k = active[place];
      if (k !== y) {
        const at = this.position(k, y);
        data[at] = update(this.get(k, x), data[at], between, xSize, ySize, sizes[k]);
      }
    }
    sizes[y] = xSize + ySize;
  }
}
