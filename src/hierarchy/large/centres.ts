import { allocate } from '#kernels/storage.js';
import type { HostArray } from '#core/input.js';

export type CentreMethod = 'ward' | 'centroid' | 'median';

/**
 * The clusters of a method that needs only their centres and sizes. They are numbered as in a linkage
 * matrix, so a lower number means an older cluster.
 *
 * A centre is one of the cluster's observations, its anchor, plus an offset. Its rounding error is so
 * relative to the extent of the cluster, and not to its distance from the origin.
 */
export class Centres {
  readonly n: number;
  readonly dims: number;
  readonly anchors: Int32Array;
  readonly sizes: Int32Array;
  /** The cluster that each one went into, or a number above them all while it remains. */
  readonly successors: Int32Array;
  /** How many clusters there have been. */
  count: number;
  /** Row 0 holds the zeros that serve every observation. */
  private readonly offsets: Float64Array;

  constructor(
    readonly points: HostArray,
    readonly method: CentreMethod,
    readonly weights?: HostArray,
  ) {
    const [n, dims] = points.shape;
    this.n = this.count = n;
    this.dims = dims;
    this.anchors = new Int32Array(2 * n - 1).map((_, cluster) => cluster);
    this.sizes = new Int32Array(2 * n - 1).fill(1);
    this.successors = new Int32Array(2 * n - 1).fill(2 * n);
    this.offsets = allocate('float64', n * dims);
  }

  get remaining(): number {
    return 2 * this.n - this.count;
  }

  remains(cluster: number): boolean {
    return cluster < this.count && this.successors[cluster] > this.count;
  }

  /** Returns the number of the union. */
  merge(x: number, y: number): number {
    const { sizes, offsets } = this;
    const [base, other] = sizes[x] >= sizes[y] ? [x, y] : [y, x];
    const union = this.count++;
    this.successors[x] = this.successors[y] = union;
    this.anchors[union] = this.anchors[base];
    sizes[union] = sizes[x] + sizes[y];
    const share = this.method === 'median' ? 0.5 : sizes[other] / sizes[union];
    const [from, to] = [this.offsetsAt(base), this.offsetsAt(union)];
    for (let k = 0; k < this.dims; k++) {
      offsets[to + k] = offsets[from + k] + share * this.gap(other, base, k);
    }
    return union;
  }

  /** Takes back the latest merge, which was that of `x` and `y`. */
  unmerge(x: number, y: number): void {
    this.successors[x] = this.successors[y] = 2 * this.n;
    this.count--;
  }

  /** The height at which two clusters would merge. */
  distance(x: number, y: number): number {
    let total = 0;
    for (let k = 0; k < this.dims; k++) {
      const gap = this.gap(x, y, k);
      total += gap * gap * (this.weights?.data[k] ?? 1);
    }
    const { sizes } = this;
    const scale = this.method === 'ward' ? (2 * sizes[x] * sizes[y]) / (sizes[x] + sizes[y]) : 1;
    return Math.sqrt(scale * total);
  }

  /** Writes a centre as a row of a matrix: its coordinates or, if `split`, their two parts. */
  write(cluster: number, split: boolean, matrix: Float64Array, row: number): void {
    const { dims, offsets } = this;
    const { data } = this.points;
    const [anchor, offset] = [this.anchors[cluster] * dims, this.offsetsAt(cluster)];
    for (let k = 0, at = row * dims; k < dims; k++, at++) {
      if (split) {
        matrix[2 * at] = data[anchor + k];
        matrix[2 * at + 1] = offsets[offset + k];
      } else {
        matrix[at] = data[anchor + k] + offsets[offset + k];
      }
    }
  }

  private offsetsAt(cluster: number): number {
    return Math.max(0, cluster - this.n + 1) * this.dims;
  }

  private gap(x: number, y: number, k: number): number {
    const { anchors, dims, offsets } = this;
    const { data } = this.points;
    const between = data[anchors[x] * dims + k] - data[anchors[y] * dims + k];
    return between + (offsets[this.offsetsAt(x) + k] - offsets[this.offsetsAt(y) + k]);
  }
}
