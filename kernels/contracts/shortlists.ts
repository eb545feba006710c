import type { Floats } from '../storage.js';
import { precedes } from './nearest.js';

/** For each row, the `k` nearest of the candidates offered so far, as a heap with the last on top. */
export class Shortlists {
  private readonly counts: Int32Array;

  constructor(
    private readonly indices: Floats,
    private readonly distances: Floats,
    private readonly k: number,
  ) {
    this.counts = new Int32Array(indices.length / k);
  }

  /** The distance that a candidate of a higher index has to beat, or NaN while any might do. */
  bound(row: number): number {
    return this.counts[row] < this.k ? NaN : this.distances[row * this.k];
  }

  offer(row: number, index: number, distance: number): void {
    const { k, indices, distances } = this;
    const top = row * k;
    if (this.counts[row] < k) {
      // Filling from the back keeps everything below the new entry a heap.
      this.sink(top, k - ++this.counts[row], k, index, distance);
    } else if (precedes(distance, index, distances[top], indices[top])) {
      this.sink(top, 0, k, index, distance);
    }
  }

  /** Turns each full heap into a list in ascending order. */
  sort(): void {
    const { k, indices, distances } = this;
    for (let top = 0; top < indices.length; top += k) {
      for (let size = k - 1; size > 0; size--) {
        const index = indices[top + size];
        const distance = distances[top + size];
        indices[top + size] = indices[top];
        distances[top + size] = distances[top];
        this.sink(top, 0, size, index, distance);
      }
    }
  }

  /** Puts an entry at the vacant `place` of the heap that begins at `top`, or below it. */
  private sink(top: number, place: number, size: number, index: number, distance: number): void {
    const { indices, distances } = this;
    while (2 * place + 1 < size) {
      let child = top + 2 * place + 1;
      if (
        child + 1 < top + size &&
        precedes(distances[child], indices[child], distances[child + 1], indices[child + 1])
      ) {
        child++;
      }
      if (!precedes(distance, index, distances[child], indices[child])) {
        break;
      }
      indices[top + place] = indices[child];
      distances[top + place] = distances[child];
      place = child - top;
    }
    indices[top + place] = index;
    distances[top + place] = distance;
  }
}
