// The steps of linkage that visit each remaining cluster once.
import { update, type Recurrence } from '#kernels/contracts/recurrences.js';
import type { Floats } from '#kernels/storage.js';

/** A cluster is known by its row. */
export interface Clusters {
  readonly data: Floats;
  /** The distance between `i < j` is `data[rowBase[i] + j]`. */
  readonly rowBase: Int32Array;
  /** The first `count` entries are the remaining clusters, in ascending order. */
  readonly active: Int32Array;
  readonly count: number;
  /** The number of observations in each cluster. */
  readonly sizes: Float64Array;
}

/** The closest other cluster from the place `start` in `active` on; the lowest among equals. */
export type FindClosest = (clusters: Clusters, cluster: number, start: number) => number;

/**
 * Replaces the distances to `y` by those to its union with `x`, which has just left `active`. They are
 * also written to `merged`, by place in `active`.
 */
export type Unite = (
  clusters: Clusters,
  method: Recurrence,
  x: number,
  y: number,
  merged: Floats,
) => void;

export function positionOf(rowBase: Int32Array, i: number, j: number): number {
  return i < j ? rowBase[i] + j : rowBase[j] + i;
}

export const findClosestInTurn: FindClosest = (
  { data, rowBase, active, count },
  cluster,
  start,
) => {
  let best = -1;
  let least = Infinity;
  for (let place = start; place < count; place++) {
    const other = active[place];
    if (other !== cluster) {
      const distance = data[positionOf(rowBase, cluster, other)];
      if (distance < least || best < 0) {
        least = distance;
        best = other;
      }
    }
  }
  return best;
};

export const uniteInTurn: Unite = (
  { data, rowBase, active, count, sizes },
  method,
  x,
  y,
  merged,
) => {
  const between = data[positionOf(rowBase, x, y)];
  const [xSize, ySize] = [sizes[x], sizes[y]];
  for (let place = 0; place < count; place++) {
    const k = active[place];
    if (k !== y) {
      const at = positionOf(rowBase, k, y);
      const toX = data[positionOf(rowBase, k, x)];
      data[at] = merged[place] = update(method, toX, data[at], between, xSize, ySize, sizes[k]);
    }
  }
};
