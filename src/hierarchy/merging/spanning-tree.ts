import type { Steps } from '#core/progress.js';
import type { DistanceMatrix } from './matrix.js';
import { Merges } from './merges.js';
import { spanningEdges } from './spanning-edges.js';

/** The part of the progress that finding the edges counts for. */
const EDGE_SHARE = 0.7;

/** Lowers the distance of some observations to the tree, by way of `joined`. */
function relax(
  matrix: DistanceMatrix,
  toTree: Float64Array,
  joined: number,
  others: ArrayLike<number>,
): void {
  for (let i = 0; i < others.length; i++) {
    toTree[others[i]] = Math.min(toTree[others[i]], matrix.get(joined, others[i]));
  }
}

function closestOutsider({ active, count }: DistanceMatrix, toTree: Float64Array): number {
  let closest = active[0];
  let least = toTree[closest];
  for (let place = 1; place < count; place++) {
    if (toTree[active[place]] < least) {
      closest = active[place];
      least = toTree[closest];
    }
  }
  return closest;
}

/**
 * Single linkage from Prim's minimum spanning tree (Müllner 2011, section 3.3), whose order settles
 * equal distances. It passes over the edges that it could never take, which spares it the columns.
 */
export function* spanningTree(matrix: DistanceMatrix): Steps<Float64Array> {
  const search = spanningEdges(matrix);
  let step = search.next();
  for (; !step.done; step = search.next()) {
    yield EDGE_SHARE * step.value;
  }
  const edges = step.value;

  const merges = new Merges(matrix.n);
  const toTree = new Float64Array(matrix.n).fill(Infinity);
  for (let joined = 0; matrix.count > 1;) {
    matrix.remove(joined);
    relax(matrix, toTree, joined, edges?.[joined] ?? matrix.active.subarray(0, matrix.count));
    const next = closestOutsider(matrix, toTree);
    merges.add(joined, next, toTree[next]);
    joined = next;
    if (merges.due) {
      yield EDGE_SHARE + (1 - EDGE_SHARE) * merges.fraction;
    }
  }
  return merges.toLinkage('height');
}
