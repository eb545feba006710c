import type { Steps } from '../../core/progress.js';
import type { DistanceMatrix } from './matrix.js';
import { Merges } from './merges.js';
import { reciprocalRounds } from './rounds.js';
import type { Update } from './updates.js';

/** Below this many observations the matrix fits a cache, and rounds gain nothing. */
const MIN_FOR_ROUNDS = 1024;

/**
 * Rounds would resolve equal distances in another order than the chain, which is SciPy's. In float32,
 * rounding has made and broken such ties already.
 */
function suitsRounds({ n, data, neighbours }: DistanceMatrix): boolean {
  return n >= MIN_FOR_ROUNDS && (data.BYTES_PER_ELEMENT === 4 || !neighbours.hasTies());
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
  if (suitsRounds(matrix)) {
    yield* reciprocalRounds(matrix, update, merges);
  }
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
    matrix.merge(update, Math.min(tip, previous), Math.max(tip, previous));
    if (merges.due) {
      yield merges.fraction;
    }
  }
  return merges.toLinkage('height');
}
