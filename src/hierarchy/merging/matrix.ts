import { condensedRowStart, pairCount } from '../../../kernels/condensed.js';
import { allocate, type Floats, type Precision } from '../../../kernels/storage.js';

/** The distances between the clusters that remain, which the merge loops overwrite as they go. */
export class DistanceMatrix {
  readonly data: Floats;
  /** The distance between `i < j` is `data[rowBase[i] + j]`. */
  readonly rowBase: Float64Array;
  /** The first `count` entries are the remaining clusters, in ascending order. */
  readonly active: Int32Array;
  count: number;

  constructor(
    readonly n: number,
    precision: Precision,
  ) {
    this.data = allocate(precision, pairCount(n));
    this.rowBase = new Float64Array(n).map((_, row) => condensedRowStart(n, row) - row - 1);
    this.active = new Int32Array(n).map((_, i) => i);
    this.count = n;
  }

  position(i: number, j: number): number {
    return i < j ? this.rowBase[i] + j : this.rowBase[j] + i;
  }

  remove(cluster: number): void {
    const place = this.active.indexOf(cluster);
    this.active.copyWithin(place, place + 1, this.count--);
  }

  /** The closest remaining cluster numbered `from` or above, the lowest among equals; -1 if none. */
  nearest(cluster: number, from = 0): number {
    const { data, active, count } = this;
    let best = -1;
    let least = Infinity;
    for (let place = 0; place < count; place++) {
      const other = active[place];
      if (other >= from && other !== cluster) {
        const distance = data[this.position(cluster, other)];
        if (distance < least || best < 0) {
          least = distance;
          best = other;
        }
      }
    }
    return best;
  }

  get(i: number, j: number): number {
    return this.data[this.position(i, j)];
  }
}
