import type { Steps } from '../../core/progress.js';
import type { DistanceMatrix } from './matrix.js';
import { Merges } from './merges.js';

/** Lowers each outsider's distance to the tree by way of `joined`, and returns the closest one. */
function relax(matrix: DistanceMatrix, toTree: Float64Array, joined: number): number {
  const { active, count } = matrix;
  let closest = active[0];
  for (let place = 0; place < count; place++) {
    const other = active[place];
    toTree[other] = Math.min(toTree[other], matrix.get(joined, other));
    if (toTree[other] < toTree[closest]) {
      closest = other;
    }
  }
  return closest;
}

/** Single linkage from Prim's minimum spanning tree (Müllner 2011, section 3.3). */
export function* spanningTree(matrix: DistanceMatrix): Steps<Float64Array> {
  const merges = new Merges(matrix.n);
  const toTree = new Float64Array(matrix.n).fill(Infinity);
  for (let joined = 0; matrix.count > 1;) {
    matrix.remove(joined);
    const next = relax(matrix, toTree, joined);
    merges.add(joined, next, toTree[next]);
    joined = next;
    if (merges.due) {
      yield merges.fraction;
    }
  }
  return merges.toLinkage('height');
}
