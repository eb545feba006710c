import { Call } from '#core/call.js';
import { toHostArray } from '#core/input.js';
import { integer, number, oneOf, optionalArray, readOptions, type Rule } from '#core/options.js';
import { sameShape, showShape } from '#core/shape.js';
import type { Data } from '#core/types.js';
import { inconsistencyMatrix, readInconsistency } from './inconsistency.js';
import { Tree } from './tree.js';

const CRITERIA = ['inconsistent', 'distance', 'maxclust', 'monocrit', 'maxclust_monocrit'] as const;

export type FclusterCriterion = (typeof CRITERIA)[number];

export interface FclusterOptions {
  /**
   * What makes a subtree one cluster.
   * - `'inconsistent'`, the default: no link in it has an inconsistency coefficient above `t`.
   * - `'distance'`: no link in it is higher than `t`.
   * - `'monocrit'`: the entry of `monocrit` for its top link is at most `t`.
   * - `'maxclust'` and `'maxclust_monocrit'`: as the last two, with a threshold that leaves at most
   *   `t` clusters. It is the least such height, or the least such entry of an ascending `monocrit`.
   */
  criterion?: FclusterCriterion;
  /** How many levels the inconsistency coefficients take in; 2 by default. */
  depth?: number;
  /** The result of `inconsistent`, to use in place of `depth`. */
  R?: Data | null;
  /** A score for each row of `Z` that is never below the score of a link under it. */
  monocrit?: Data | null;
}

/** The options of `fcluster`, as `cutSchema` reads them. */
export interface CutSettings {
  criterion: FclusterCriterion;
  depth: number;
  R: unknown;
  monocrit: unknown;
}

export function cutSchema(): { [Key in keyof CutSettings]: Rule<CutSettings[Key]> } {
  return {
    criterion: oneOf(CRITERIA).or('inconsistent'),
    depth: integer(0).or(2),
    R: optionalArray().or(null),
    monocrit: optionalArray().or(null),
  };
}

/** The highest nodes whose score is at most the threshold, in the order that SciPy numbers them. */
export function clusterTops(tree: Tree, scores: Float64Array, threshold: number): number[] {
  const tops: number[] = [];
  const pending = [tree.root];
  for (let node = pending.pop(); node !== undefined; node = pending.pop()) {
    if (tree.isLeaf(node) || scores[node - tree.n] <= threshold) {
      tops.push(node);
    } else {
      // From left to right, but a node's subtrees come before its leaves.
      const [left, right] = [tree.left(node), tree.right(node)];
      pending.push(...(tree.isLeaf(left) && !tree.isLeaf(right) ? [left, right] : [right, left]));
    }
  }
  return tops;
}

function cut(tree: Tree, scores: Float64Array, threshold: number): Int32Array {
  const labels = new Int32Array(tree.root + 1);
  clusterTops(tree, scores, threshold).forEach((top, i) => (labels[top] = i + 1));
  for (let node = tree.root; node >= tree.n; node--) {
    if (labels[node] > 0) {
      labels[tree.left(node)] = labels[tree.right(node)] = labels[node];
    }
  }
  return labels.slice(0, tree.n);
}

/** Bisects the rows in their given order, as SciPy does, for a score that leaves few enough. */
function bisectRows(tree: Tree, scores: Float64Array, maxClusters: number): number {
  let [tooMany, fewEnough] = [-1, tree.n - 1];
  while (fewEnough - tooMany > 1) {
    const row = (tooMany + fewEnough) >> 1;
    if (clusterTops(tree, scores, scores[row]).length > maxClusters) {
      tooMany = row;
    } else {
      fewEnough = row;
    }
  }
  return scores[fewEnough];
}

function readMonocrit(call: Call, tree: Tree, { criterion, monocrit }: CutSettings): Float64Array {
  if (monocrit === null) {
    throw call.error(
      `criterion '${criterion}' needs the option monocrit, a score for each row of Z`,
    );
  }
  const { data, shape } = toHostArray(call, 'monocrit', monocrit);
  if (!sameShape(shape, [tree.n - 1])) {
    throw call.error(
      `monocrit must have a score for each of the ${tree.n - 1} rows of Z, but has shape ${showShape(shape)}`,
    );
  }
  if (data.some(Number.isNaN)) {
    throw call.error(`monocrit[${data.findIndex(Number.isNaN)}] is NaN, but must be a number`);
  }
  return data;
}

function scoreRows(call: Call, tree: Tree, settings: CutSettings): Float64Array {
  const { criterion, depth, R } = settings;
  if (criterion === 'inconsistent') {
    const matrix = R === null ? inconsistencyMatrix(tree, depth) : readInconsistency(call, tree, R);
    return tree.maxBelow((row) => matrix[4 * row + 3]);
  }
  return criterion.endsWith('monocrit') ? readMonocrit(call, tree, settings) : tree.maxHeights();
}

/** Checks `t`. A caller that has yet to build the tree can do so first. */
export function readThreshold(call: Call, t: unknown, criterion: FclusterCriterion): number {
  return criterion.startsWith('maxclust')
    ? integer(1).read(call, `t, the '${criterion}' number of clusters,`, t)
    : number().read(call, 't', t);
}

/** `fcluster` on behalf of any call. */
export function flatClusters(
  call: Call,
  Z: unknown,
  t: unknown,
  settings: CutSettings,
): Int32Array {
  const { criterion } = settings;
  const limit = readThreshold(call, t, criterion);
  const tree = new Tree(call, Z);
  const scores = scoreRows(call, tree, settings);
  if (!criterion.startsWith('maxclust')) {
    return cut(tree, scores, limit);
  }
  if (limit >= tree.n) {
    return new Int32Array(tree.n).map((_, leaf) => leaf + 1);
  }
  const threshold =
    criterion === 'maxclust'
      ? scores.slice().sort()[tree.n - 1 - limit]
      : bisectRows(tree, scores, limit);
  return cut(tree, scores, threshold);
}

/**
 * Cuts a tree into flat clusters, and returns each observation's cluster, numbered from 1.
 *
 * @example
 * ```ts
 * const Z = [[0, 1, 1, 2], [2, 3, 4, 3]];
 * hierarchy.fcluster(Z, 2, { criterion: 'maxclust' }); // [1, 1, 2]
 * hierarchy.fcluster(Z, 4, { criterion: 'distance' }); // [1, 1, 1]
 * ```
 */
export function fcluster(Z: Data, t: number, options?: FclusterOptions): Int32Array {
  const call = new Call('fcluster');
  return flatClusters(call, Z, t, readOptions(call, options, cutSchema()));
}
