import type { Floats } from '../storage.js';
import type { Recurrence } from './recurrences.js';

/** Clusters `x < y` that are to be merged into row `y`, in ascending order of `y`. */
export interface Pairs {
  readonly x: Int32Array;
  readonly y: Int32Array;
}

/** The distances between clusters, in a place where a CPU engine can sweep them without a copy. */
export interface Triangle {
  /** At first a condensed matrix, for the caller to fill. */
  readonly data: Floats;
  /** Each row's nearest other row among the distances searched so far, or -1. */
  readonly nearest: Int32Array;
  readonly least: Floats;

  /** The distance between `row` and a later `other` is `data[rowBase(row) + other]`. */
  rowBase(row: number): number;

  /** Looks for neighbours in some rows, and tells whether those rows are surely finite. */
  search(start: number, end: number): boolean;

  /**
   * Merges pairs of nearest neighbours, drops their rows `x`, and finds every neighbour anew, with a
   * pause every few milliseconds. `sizes` are those of the clusters before.
   */
  merge(method: Recurrence, pairs: Pairs, sizes: Float64Array): Generator<void>;

  /** Gives up the memory. Nothing here may be used afterwards. */
  release(): void;
}
