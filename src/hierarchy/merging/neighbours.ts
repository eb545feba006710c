import type { Floats } from '../../../kernels/storage.js';

/** Each cluster's nearest neighbour, among those that have been offered to it. */
export class Neighbours {
  readonly nearest: Int32Array;
  readonly distance: Float64Array;
  /** No other cluster is closer than this. */
  readonly bound: Float64Array;

  constructor(n: number) {
    this.nearest = new Int32Array(n).fill(-1);
    this.distance = new Float64Array(n).fill(Infinity);
    this.bound = new Float64Array(n).fill(Infinity);
  }

  forget(cluster: number): void {
    this.nearest[cluster] = -1;
    this.distance[cluster] = this.bound[cluster] = Infinity;
  }

  /** `distance` must be below the cluster's bound, which callers test first because it seldom is. */
  accept(cluster: number, other: number, distance: number): void {
    if (distance < this.distance[cluster]) {
      this.bound[cluster] = this.distance[cluster];
      this.distance[cluster] = distance;
      this.nearest[cluster] = other;
    } else {
      this.bound[cluster] = distance;
    }
  }

  /** Offers each pair in a row to both its members. Returns the first column that is not finite, or -1. */
  offerRow(data: Floats, base: number, row: number): number {
    const { bound } = this;
    for (let col = row + 1; col < bound.length; col++) {
      const distance = data[base + col];
      if (!(distance >= bound[row] && distance >= bound[col] && distance < Infinity)) {
        if (!Number.isFinite(distance)) {
          return col;
        }
        if (distance < bound[row]) {
          this.accept(row, col, distance);
        }
        if (distance < bound[col]) {
          this.accept(col, row, distance);
        }
      }
    }
    return -1;
  }

  /** Whether a cluster has two nearest neighbours, or two pairs are equally close. */
  hasTies(): boolean {
    const { nearest, distance, bound } = this;
    const ofPairs = distance.filter((_, i) => nearest[nearest[i]] !== i || i < nearest[i]);
    return (
      new Set(ofPairs).size < ofPairs.length || distance.some((least, i) => least === bound[i])
    );
  }
}
