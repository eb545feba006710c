// The dynamic programme of Bar-Joseph, Gifford and Jaakkola, "Fast optimal leaf ordering for
// hierarchical clustering" (2001). Leaves are named by their places in the tree's present order.
import { condensedRowStart } from '#kernels/contracts/condensed.js';
import { formatBytes, formatCount } from '#kernels/errors.js';
import { allocate } from '#kernels/storage.js';
import type { Call } from '#core/call.js';
import { LimitError } from '#core/errors.js';
import type { Steps } from '#core/progress.js';
import { settings } from '#core/settings.js';
import type { Spans, Tree } from './tree.js';

/** The places from the first number to before the second. */
type Range = readonly [number, number];

/** Pairs of leaves to settle between reports of progress. */
const PAIRS_PER_STEP = 2 ** 14;

/** Refuses a tree whose table of paths would pass the limit, before any distance is computed. */
export function checkOrderingSize(call: Call, n: number): void {
  const bytes = 8 * n * n;
  if (bytes > settings.maxMatrixBytes) {
    throw call.error(
      `the optimal order of ${formatCount(n)} leaves needs a table of ${formatBytes(bytes)}, above the ` +
        `limit of ${formatBytes(settings.maxMatrixBytes)}; configure({ maxMatrixBytes }) raises it`,
      LimitError,
    );
  }
}

/** The least `costs[i] + table[offset + i]`. `order` sorts the costs; `floor` bounds the table. */
function leastSum(
  costs: Float64Array,
  order: Int32Array,
  table: Float64Array,
  offset: number,
  floor: number,
): number {
  let least = Infinity;
  for (let rank = 0; rank < order.length && costs[order[rank]] + floor < least; rank++) {
    least = Math.min(least, costs[order[rank]] + table[offset + order[rank]]);
  }
  return least;
}

function leastIn(table: Float64Array, offset: number, [start, end]: Range): number {
  let least = Infinity;
  for (let i = start; i < end; i++) {
    least = Math.min(least, table[offset + i]);
  }
  return least;
}

/** The shortest paths through the leaves of each subtree that its flips allow. */
class Paths {
  private readonly n: number;
  private readonly spans: Spans;
  /** Entry `(u, w)` is the length of the best path from `u` to `w` through the node that joins them. */
  private readonly lengths: Float64Array;
  /** The distances across one node: a row for each leaf on its right. */
  private readonly gaps: Float64Array;
  private readonly places: Int32Array;

  constructor(
    private readonly tree: Tree,
    private readonly distances: ArrayLike<number>,
  ) {
    this.n = tree.n;
    this.spans = tree.spans();
    this.lengths = allocate('float64', this.n ** 2);
    this.gaps = allocate('float64', Math.ceil(this.n ** 2 / 4));
    this.places = new Int32Array(this.n).map((_, place) => place);
  }

  /** Fills in the table, children before parents. */
  *measure(): Steps<void> {
    const { n, tree } = this;
    let [settled, reported] = [0, 0];
    for (let node = n; node <= tree.root; node++) {
      for (const pairs of this.join(tree.left(node), tree.right(node))) {
        settled += pairs;
        if (settled - reported > PAIRS_PER_STEP) {
          reported = settled;
          yield (2 * settled) / n ** 2;
        }
      }
    }
  }

  /** Follows the shortest path down from the root, and flips the links that it crosses backwards. */
  flipped(): Float64Array {
    const { n, tree } = this;
    const Z = tree.data.slice();
    const [first, last] = [new Int32Array(tree.root + 1), new Int32Array(tree.root + 1)];
    [first[tree.root], last[tree.root]] = bestPair(
      this.range(tree.left(tree.root)),
      this.range(tree.right(tree.root)),
      (u, w) => this.lengths[u * n + w],
    );
    for (let node = tree.root; node >= n; node--) {
      const [u, w] = [first[node], last[node]];
      const [left, right] = [tree.left(node), tree.right(node)];
      const [before, after] = u < w ? [left, right] : [right, left];
      Z.set([before, after], 4 * (node - n));
      [first[before], last[after]] = [u, w];
      [last[before], first[after]] = bestPair(
        this.otherEnds(before, u),
        this.otherEnds(after, w),
        (m, k) => this.lengths[u * n + m] + this.distance(m, k) + this.lengths[w * n + k],
      );
    }
    return Z;
  }

  /**
   * A path runs from `u` to `m` on the left, crosses to `k`, and ends at `w` on the right. The best
   * `m` for each `k` does not depend on `w`, which makes the whole O(n³). Yields the pairs settled.
   */
  private *join(left: number, right: number): Generator<number> {
    const { n, lengths, gaps } = this;
    const [[start, middle], [, end]] = [this.range(left), this.range(right)];
    const gapRow = (k: number): number => (k - middle) * (middle - start) - start;
    const [leastGap, leastRest, toCross] = [0, 1, 2].map(() => new Float64Array(end));
    for (let k = middle; k < end; k++) {
      for (let m = start; m < middle; m++) {
        gaps[gapRow(k) + m] = this.distance(m, k);
      }
      leastGap[k] = leastIn(gaps, gapRow(k), [start, middle]);
      leastRest[k] = leastIn(lengths, k * n, this.otherEnds(right, k));
    }
    for (let u = start; u < middle; u++) {
      const fromU = lengths.subarray(u * n, (u + 1) * n);
      const exits = this.sorted(this.otherEnds(left, u), fromU);
      for (let k = middle; k < end; k++) {
        toCross[k] = leastSum(fromU, exits, gaps, gapRow(k), leastGap[k]);
      }
      for (const [ends, entrances] of this.crossings(right)) {
        const order = this.sorted(entrances, toCross);
        for (let w = ends[0]; w < ends[1]; w++) {
          fromU[w] = lengths[w * n + u] = leastSum(toCross, order, lengths, w * n, leastRest[w]);
        }
      }
      yield end - middle;
    }
  }

  private range(node: number): Range {
    return [this.spans.start[node], this.spans.end[node]];
  }

  /** Where a path through a node can end if it begins at `place`: under the other child. */
  private otherEnds(node: number, place: number): Range {
    const { tree } = this;
    if (tree.isLeaf(node)) {
      return this.range(node);
    }
    return this.range(place < this.spans.end[tree.left(node)] ? tree.right(node) : tree.left(node));
  }

  /** Each child's leaves, with their `otherEnds`. */
  private crossings(node: number): [Range, Range][] {
    const parts = this.tree.isLeaf(node) ? [node] : [this.tree.left(node), this.tree.right(node)];
    return parts.map((part) => [this.range(part), this.otherEnds(node, this.spans.start[part])]);
  }

  private sorted(range: Range, costs: Float64Array): Int32Array {
    return this.places.slice(...range).sort((a, b) => costs[a] - costs[b]);
  }

  private distance(a: number, b: number): number {
    const { leaves } = this.spans;
    const row = Math.min(leaves[a], leaves[b]);
    const col = Math.max(leaves[a], leaves[b]);
    return this.distances[condensedRowStart(this.n, row) + col - row - 1];
  }
}

/** The first of the cheapest pairs. */
function bestPair(
  firsts: Range,
  seconds: Range,
  cost: (first: number, second: number) => number,
): [number, number] {
  let best: [number, number] = [firsts[0], seconds[0]];
  let least = Infinity;
  for (let first = firsts[0]; first < firsts[1]; first++) {
    for (let second = seconds[0]; second < seconds[1]; second++) {
      const value = cost(first, second);
      if (value < least) {
        [least, best] = [value, [first, second]];
      }
    }
  }
  return best;
}

/**
 * The rows of the linkage matrix, flipped so that the distances between neighbouring leaves have the
 * least sum. `distances` is condensed and finite.
 */
export function* shortestOrder(
  call: Call,
  tree: Tree,
  distances: ArrayLike<number>,
): Steps<Float64Array> {
  checkOrderingSize(call, tree.n);
  const paths = call.guard(() => new Paths(tree, distances));
  yield* paths.measure();
  return paths.flipped();
}
