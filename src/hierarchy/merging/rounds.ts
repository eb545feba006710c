// Any two clusters that are each other's nearest neighbour may be merged (Murtagh 1983), so a round
// merges all such pairs. The chain would walk a column of the matrix for each step, missing the cache
// at every entry; a round visits the columns of all its pairs together, row by row.
import type { Steps } from '../../core/progress.js';
import type { DistanceMatrix } from './matrix.js';
import type { Merges } from './merges.js';
import type { Update } from './updates.js';

/** Clusters `x < y` that are merged into row `y`, in ascending order of `y`. */
interface Pairs {
  readonly x: Int32Array;
  readonly y: Int32Array;
  readonly height: Float64Array;
}

/** Searches for each observation. Data that needs more is left to the chain, which keeps O(n²). */
const SEARCH_BUDGET = 8;
/** Rows of a sweep between reports of progress. */
const ROWS_PER_STEP = 256;

function findPairs({ active, count, neighbours }: DistanceMatrix): Pairs {
  const { nearest, distance } = neighbours;
  const y = active.subarray(0, count).filter((i) => nearest[i] < i && nearest[nearest[i]] === i);
  return { x: y.map((i) => nearest[i]), y, height: Float64Array.from(y, (i) => distance[i]) };
}

/** The first place in an ascending list whose entry is greater than `value`. */
function placeAfter(list: Int32Array, value: number): number {
  let [low, high] = [0, list.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (list[middle] <= value) {
      low = middle + 1;
    } else {
      high = middle;
    }
  }
  return low;
}

/** The distances from the unmerged cluster `k` to the unions in later rows. */
function updateUnmergedRow(
  matrix: DistanceMatrix,
  update: Update,
  { x, y, height }: Pairs,
  k: number,
): void {
  const { data, sizes } = matrix;
  const base = matrix.rowBase[k];
  for (let p = placeAfter(y, k); p < y.length; p++) {
    const at = base + y[p];
    data[at] = update(matrix.get(k, x[p]), data[at], height[p], sizes[x[p]], sizes[y[p]], sizes[k]);
  }
}

/** The distances from the union of pair `p` to all later clusters. */
function updateMergedRow(
  matrix: DistanceMatrix,
  update: Update,
  pairs: Pairs,
  p: number,
  unmerged: Int32Array,
): void {
  const { data, sizes, rowBase } = matrix;
  const [x, y, xy] = [pairs.x[p], pairs.y[p], pairs.height[p]];
  const [xBase, yBase, xSize, ySize] = [rowBase[x], rowBase[y], sizes[x], sizes[y]];
  for (let place = placeAfter(unmerged, y); place < unmerged.length; place++) {
    const k = unmerged[place];
    data[yBase + k] = update(data[xBase + k], data[yBase + k], xy, xSize, ySize, sizes[k]);
  }
  for (let q = p + 1; q < pairs.y.length; q++) {
    const u = pairs.x[q];
    const v = pairs.y[q];
    const toU = update(matrix.get(u, x), matrix.get(u, y), xy, xSize, ySize, sizes[u]);
    const toV = update(data[xBase + v], data[yBase + v], xy, xSize, ySize, sizes[v]);
    data[yBase + v] = update(toU, toV, pairs.height[q], sizes[u], sizes[v], xSize + ySize);
  }
}

/** Offers a row's distances to the `searching` clusters in its columns, and to its own if it searches. */
function searchRow(
  matrix: DistanceMatrix,
  k: number,
  searching: Int32Array,
  remaining: Int32Array,
): void {
  const { data, neighbours } = matrix;
  const { bound } = neighbours;
  const base = matrix.rowBase[k];
  const first = placeAfter(searching, k);
  if (first > 0 && searching[first - 1] === k) {
    for (let place = placeAfter(remaining, k); place < remaining.length; place++) {
      const distance = data[base + remaining[place]];
      if (distance < bound[k]) {
        neighbours.accept(k, remaining[place], distance);
      }
    }
  }
  for (let place = first; place < searching.length; place++) {
    const other = searching[place];
    if (data[base + other] < bound[other]) {
      neighbours.accept(other, k, data[base + other]);
    }
  }
}

/** Merges the pairs, and finds the neighbours of the `searching` clusters in the same sweep. */
function* sweep(
  matrix: DistanceMatrix,
  update: Update,
  pairs: Pairs,
  round: Round,
  progress: number,
): Steps<void> {
  const { remaining, unmerged, searching } = round;
  for (let place = 0, p = 0; place < remaining.length; place++) {
    const k = remaining[place];
    if (p < pairs.y.length && k === pairs.y[p]) {
      updateMergedRow(matrix, update, pairs, p++, unmerged);
    } else {
      updateUnmergedRow(matrix, update, pairs, k);
    }
    searchRow(matrix, k, searching, remaining);
    if (place % ROWS_PER_STEP === 0 && searching.length > ROWS_PER_STEP / 8) {
      yield progress;
    }
  }
}

/** Lists of clusters, each in ascending order. */
interface Round {
  readonly remaining: Int32Array;
  readonly unmerged: Int32Array;
  /** Those whose nearest neighbour is no longer known. */
  readonly searching: Int32Array;
}

function planRound(
  matrix: DistanceMatrix,
  update: Update,
  pairs: Pairs,
  pairOf: Int32Array,
): Round {
  const { sizes, neighbours } = matrix;
  /** A merge brings no cluster closer, so a union within the bound is still the nearest. */
  function followsMerge(k: number, p: number): boolean {
    const [x, y] = [pairs.x[p], pairs.y[p]];
    neighbours.nearest[k] = y;
    neighbours.distance[k] = update(
      matrix.get(k, x),
      matrix.get(k, y),
      pairs.height[p],
      sizes[x],
      sizes[y],
      sizes[k],
    );
    return neighbours.distance[k] < neighbours.bound[k];
  }
  const remaining = matrix.active
    .subarray(0, matrix.count)
    .filter((k) => pairOf[k] < 0 || pairs.y[pairOf[k]] === k);
  const searching = remaining.filter((k) => {
    const p = pairOf[neighbours.nearest[k]];
    return pairOf[k] >= 0 || (p >= 0 && !followsMerge(k, p));
  });
  return { remaining, searching, unmerged: remaining.filter((k) => pairOf[k] < 0) };
}

/** Merges in rounds for as long as that pays. The chain can take over from where it stops. */
export function* reciprocalRounds(
  matrix: DistanceMatrix,
  update: Update,
  merges: Merges,
): Steps<void> {
  const { sizes, neighbours } = matrix;
  const pairOf = new Int32Array(matrix.n);
  for (let searches = 0; matrix.count > 1 && searches < SEARCH_BUDGET * matrix.n;) {
    const pairs = findPairs(matrix);
    // Equal distances can leave the neighbours in a cycle, and an overflow can leave one without any.
    if (pairs.y.length === 0) {
      return;
    }
    pairOf.fill(-1);
    pairs.y.forEach((y, p) => (pairOf[y] = pairOf[pairs.x[p]] = p));
    const round = planRound(matrix, update, pairs, pairOf);
    round.searching.forEach((k) => neighbours.forget(k));
    searches += round.searching.length;
    yield* sweep(matrix, update, pairs, round, merges.fraction);
    pairs.y.forEach((y, p) => {
      merges.add(pairs.x[p], y, pairs.height[p]);
      sizes[y] += sizes[pairs.x[p]];
    });
    matrix.active.set(round.remaining);
    matrix.count = round.remaining.length;
    yield merges.fraction;
  }
}
