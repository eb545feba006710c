// Any two clusters that are each other's nearest neighbour may be merged (Murtagh 1983), so a round
// merges all such pairs. The chain would walk a column of the matrix for each step, missing the cache
// at every entry; a round sweeps the rows with SIMD, and leaves a smaller matrix.
import type { Recurrence } from '#kernels/contracts/recurrences.js';
import type { Pairs, Triangle } from '#kernels/contracts/triangle.js';
import type { Steps } from '#core/progress.js';
import type { DistanceMatrix } from './matrix.js';
import type { Merges } from './merges.js';

/** The chain takes over when a round would merge less than this share, which keeps the work O(n²). */
const MIN_SHARE = 0.01;

function findPairs({ active, count }: DistanceMatrix, { nearest }: Triangle): Pairs {
  const y = active.subarray(0, count).filter((i) => nearest[i] < i && nearest[nearest[i]] === i);
  return { x: y.map((i) => nearest[i]), y };
}

/**
 * Whether two pairs of nearest neighbours are equally close. Rounds would resolve that in another order
 * than the chain, which is SciPy's. In float32, rounding has made and broken such ties already.
 */
function hasTies({ nearest, least }: Triangle): boolean {
  const ofPairs = least.filter((_, i) => nearest[nearest[i]] !== i || i < nearest[i]);
  return least.BYTES_PER_ELEMENT === 8 && new Set(ofPairs).size < ofPairs.length;
}

/** Merges in rounds for as long as that pays. The chain can take over from where it stops. */
export function* reciprocalRounds(
  matrix: DistanceMatrix,
  method: Recurrence,
  merges: Merges,
): Steps<void> {
  const { triangle, sizes, members } = matrix;
  if (!triangle || hasTies(triangle)) {
    return;
  }
  for (;;) {
    const pairs = findPairs(matrix, triangle);
    if (pairs.y.length <= MIN_SHARE * matrix.count) {
      return;
    }
    const { fraction } = merges;
    pairs.y.forEach((y, p) => merges.add(members[pairs.x[p]], members[y], triangle.least[y]));
    const sweep = triangle.merge(method, pairs, sizes);
    while (!sweep.next().done) {
      yield fraction;
    }
    pairs.y.forEach((y, p) => (sizes[y] += sizes[pairs.x[p]]));
    const dropped = new Set(pairs.x);
    matrix.renumber(matrix.active.subarray(0, matrix.count).filter((row) => !dropped.has(row)));
  }
}
