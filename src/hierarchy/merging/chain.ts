import type { Recurrence } from '#kernels/contracts/recurrences.js';
import type { Steps } from '#core/progress.js';
import type { DistanceMatrix } from './matrix.js';
import { Merges } from './merges.js';
import { reciprocalRounds } from './rounds.js';

/**
 * The nearest-neighbour chain (Müllner 2011, section 3.2), for the methods in which a merge brings
 * no cluster closer: follow nearest neighbours until two are each other's, and merge those. It can
 * go on from the `merges` that made the clusters of the matrix.
 */
export function* nearestNeighbourChain(
  matrix: DistanceMatrix,
  method: Recurrence,
  merges = new Merges(matrix.n),
): Steps<Float64Array> {
  yield* reciprocalRounds(matrix, method, merges);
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
    merges.add(matrix.members[tip], matrix.members[previous], matrix.get(tip, previous));
    matrix.merge(method, Math.min(tip, previous), Math.max(tip, previous));
    if (merges.due) {
      yield merges.fraction;
    }
  }
  return merges.toLinkage('height');
}
