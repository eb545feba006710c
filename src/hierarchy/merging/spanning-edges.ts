import type { Steps } from '#core/progress.js';
import type { DistanceMatrix } from './matrix.js';

/** Without many equal distances, an observation has a few such edges. */
const MAX_EDGES_EACH = 64;

/** The single-linkage tree of the observations so far, in Sibson's (1973) pointer form. */
class PointerTree {
  /** Each observation is the newest of its cluster up to this height, and then joins its parent's. */
  private readonly heights: Float64Array;
  private readonly parents: Int32Array;
  private readonly reach: Float64Array;

  constructor(private readonly n: number) {
    this.heights = new Float64Array(n).fill(Infinity);
    this.parents = new Int32Array(n);
    this.reach = new Float64Array(n);
  }

  /**
   * Adds the observation before all the others, given its distances to them. Returns those to which
   * no path has shorter steps than the direct one.
   */
  add(newest: number, row: ArrayLike<number>): number[] {
    const { n, heights, parents, reach } = this;
    const first = newest + 1;
    reach.set(row, first);
    for (let other = n - 1; other >= first; other--) {
      const parent = parents[other];
      let step = reach[other];
      if (heights[other] >= step) {
        const former = heights[other];
        heights[other] = step;
        step = former;
        parents[other] = newest;
      }
      if (step < reach[parent]) {
        reach[parent] = step;
      }
    }
    // From here on, `reach` is the height at which an observation and the newest one meet.
    const direct: number[] = [];
    reach[newest] = -Infinity;
    for (let other = first; other < n; other++) {
      if (heights[other] >= heights[parents[other]]) {
        parents[other] = newest;
      }
      reach[other] = Math.max(heights[other], reach[parents[other]]);
      if (reach[other] === row[other - first]) {
        direct.push(other);
      }
    }
    return direct;
  }
}

/**
 * For each observation, a few others that include its neighbours in every minimum spanning tree, or
 * nothing if they are not few. It reads the matrix once, in rows, and so stays in the cache.
 */
export function* spanningEdges({
  n,
  data,
  rowBase,
}: DistanceMatrix): Steps<number[][] | undefined> {
  const tree = new PointerTree(n);
  const edges = Array.from({ length: n }, (): number[] => []);
  let room = MAX_EDGES_EACH * n;
  for (let row = n - 2; row >= 0; row--) {
    edges[row] = tree.add(row, data.subarray(rowBase[row] + row + 1, rowBase[row] + n));
    edges[row].forEach((other) => edges[other].push(row));
    room -= edges[row].length;
    if (room < 0) {
      return undefined;
    }
    if (row % 64 === 0) {
      yield (1 - row / n) ** 2;
    }
  }
  return edges;
}
