import { Call } from '#core/call.js';
import { toHostArray, type HostArray } from '#core/input.js';
import { NDArray } from '#core/ndarray.js';
import { integer, readOptions } from '#core/options.js';
import { showShape } from '#core/shape.js';
import type { Data } from '#core/types.js';
import { Tree } from './tree.js';
import { windowOfDepth } from './window.js';

export interface InconsistentOptions {
  /** How many levels of links to include, the link's own among them; 2 by default. */
  d?: number;
}

const COLUMNS = ['mean height', 'standard deviation', 'count'];

/** What keeps an array from being an inconsistency matrix, if anything does. */
export function inconsistencyFault({ data, shape }: HostArray): string | undefined {
  if (shape.length !== 2 || shape[1] !== 4 || shape[0] === 0) {
    return `it must have shape [n - 1, 4] with n at least 2, but has shape ${showShape(shape)}`;
  }
  const at = data.findIndex((value, i) => i % 4 < COLUMNS.length && value < 0);
  return at < 0 ? undefined : `row ${at >> 2} has the ${COLUMNS[at % 4]} ${data[at]}`;
}

/** The values of the argument `R`, which must be an inconsistency matrix of the tree's size. */
export function readInconsistency(call: Call, tree: Tree, R: unknown): Float64Array {
  const array = toHostArray(call, 'R', R);
  const fault = inconsistencyFault(array);
  if (fault) {
    throw call.error(`R is not an inconsistency matrix: ${fault}`);
  }
  if (array.shape[0] !== tree.n - 1) {
    throw call.error(`R must have the ${tree.n - 1} rows of Z, but has ${array.shape[0]}`);
  }
  return array.data;
}

export function inconsistencyMatrix(tree: Tree, depth: number): Float64Array {
  const { count, offset, norm } = windowOfDepth(tree, depth);
  const R = new Float64Array(4 * count.length);
  for (let row = 0; row < count.length; row++) {
    const deviation = count[row] > 1 ? norm[row] / Math.sqrt(count[row] - 1) : 0;
    R[4 * row] = tree.height(tree.n + row) + offset[row];
    R[4 * row + 1] = deviation;
    R[4 * row + 2] = count[row];
    R[4 * row + 3] = deviation > 0 && offset[row] !== 0 ? -offset[row] / deviation : 0;
  }
  return R;
}

/**
 * How each link compares with those just below it. Row `i` holds the mean, the standard deviation
 * and the number of the heights within `d` levels of link `i`, and then its inconsistency
 * coefficient, `(height - mean) / deviation`, which is 0 where the heights are all equal.
 *
 * @example
 * ```ts
 * hierarchy.inconsistent([[0, 1, 1, 2], [2, 3, 4, 3]]); // [[1, 0, 1, 0], [2.5, 2.121, 2, 0.707]]
 * ```
 */
export function inconsistent(Z: Data, options?: InconsistentOptions): NDArray<2> {
  const call = new Call('inconsistent');
  const { d } = readOptions(call, options, { d: integer(0).or(2) });
  const tree = new Tree(call, Z);
  return new NDArray(inconsistencyMatrix(tree, d), [tree.n - 1, 4] as const);
}

/**
 * For each link, the greatest height at or below it.
 *
 * @example
 * ```ts
 * hierarchy.maxdists([[0, 1, 2, 2], [2, 3, 1.5, 3]]); // [2, 2]
 * ```
 */
export function maxdists(Z: Data): NDArray<1> {
  return new NDArray(new Tree(new Call('maxdists'), Z).maxHeights());
}

function maxOfColumn(call: Call, Z: Data, R: Data, column: number): NDArray<1> {
  const tree = new Tree(call, Z);
  const values = readInconsistency(call, tree, R);
  return new NDArray(tree.maxBelow((row) => values[4 * row + column]));
}

/**
 * For each link, the greatest inconsistency coefficient at or below it.
 *
 * @example
 * ```ts
 * const Z = [[0, 1, 1, 2], [2, 3, 4, 3]];
 * hierarchy.maxinconsts(Z, hierarchy.inconsistent(Z)); // [0, 0.707]
 * ```
 */
export function maxinconsts(Z: Data, R: Data): NDArray<1> {
  return maxOfColumn(new Call('maxinconsts'), Z, R, 3);
}

/**
 * For each link, the greatest value at or below it in column `i` of an inconsistency matrix.
 *
 * @example
 * ```ts
 * const Z = [[0, 1, 1, 2], [2, 3, 4, 3]];
 * hierarchy.maxRstat(Z, hierarchy.inconsistent(Z), 0); // [1, 2.5]
 * ```
 */
export function maxRstat(Z: Data, R: Data, i: number): NDArray<1> {
  const call = new Call('maxRstat');
  return maxOfColumn(call, Z, R, integer(0, 3).read(call, 'i', i));
}
