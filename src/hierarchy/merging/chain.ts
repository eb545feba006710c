import type { Steps } from '../../core/progress.js';
import type { DistanceMatrix } from './matrix.js';
import { Merges } from './merges.js';
import type { Update } from './updates.js';

/** Replaces cluster `y` by its union with `x`. */
export function mergeInto(
  matrix: DistanceMatrix,
  sizes: Float64Array,
  update: Update,
  x: number,
  y: number,
): void {
  const between = matrix.get(x, y);
  matrix.remove(x);
  const { data, active, count } = matrix;
  const [xSize, ySize] = [sizes[x], sizes[y]];
  for (let place = 0; place < count; place++) {
    const k = active[place];
    if (k !== y) {
      const at = matrix.position(k, y);
      data[at] = update(matrix.get(k, x), data[at], between, xSize, ySize, sizes[k]);
    }
  }
  sizes[y] = xSize + ySize;
}

/**
 * The nearest-neighbour chain (Müllner 2011, section 3.2), for the methods in which a merge brings
 * no cluster closer: follow nearest neighbours until two are each other's, and merge those.
 */
export function* nearestNeighbourChain(
  matrix: DistanceMatrix,
  update: Update,
): Steps<Float64Array> {
  const merges = new Merges(matrix.n);
  const sizes = new Float64Array(matrix.n).fill(1);
  const chain: number[] = [];
  while (matrix.count > 1) {
    if (chain.length === 0) {
      chain.push(matrix.active[0]);
    }
    const tip = chain[chain.length - 1];
    const previous = chain.at(-2);
    const nearest = matrix.nearest(tip);
    // A tie goes to the previous cluster, or the chain could run in a circle.
    if (previous === undefined || matrix.get(tip, nearest) < matrix.get(tip, previous)) {
      chain.push(nearest);
      continue;
    }
    chain.length -= 2;
    merges.add(tip, previous, matrix.get(tip, previous));
    mergeInto(matrix, sizes, update, Math.min(tip, previous), Math.max(tip, previous));
    if (merges.due) {
      yield merges.fraction;
    }
  }
  return merges.toLinkage('height');
}
