import { Call } from '../../core/call.js';
import { integer, number, oneOf, readOptions } from '../../core/options.js';
import type { Data } from '../../core/types.js';
import { Tree } from './tree.js';

export interface FclusterOptions {
  /**
   * `'distance'` joins observations that are at most `t` apart in the tree. `'maxclust'` cuts at the
   * least height that leaves at most `t` clusters.
   */
  criterion: 'distance' | 'maxclust';
}

/** Makes a cluster of each highest node whose score is at most the threshold. */
function cut(tree: Tree, scores: Float64Array, threshold: number): Int32Array {
  const labels = new Int32Array(tree.n);
  let clusters = 0;
  const pending = [tree.root];
  for (let node = pending.pop(); node !== undefined; node = pending.pop()) {
    if (tree.isLeaf(node) || scores[node - tree.n] <= threshold) {
      clusters++;
      tree.leaves(node).forEach((leaf) => (labels[leaf] = clusters));
    } else {
      // SciPy numbers from left to right, but takes a node's subtrees before its leaves.
      const [left, right] = [tree.left(node), tree.right(node)];
      pending.push(...(tree.isLeaf(left) && !tree.isLeaf(right) ? [left, right] : [right, left]));
    }
  }
  return labels;
}

function cutToCount(tree: Tree, scores: Float64Array, maxClusters: number): Int32Array {
  if (maxClusters >= tree.n) {
    return new Int32Array(tree.n).map((_, leaf) => leaf + 1);
  }
  return cut(tree, scores, scores.slice().sort()[tree.n - 1 - maxClusters]);
}

/**
 * Cuts a tree into flat clusters, and returns each observation's cluster, numbered from 1.
 *
 * @example
 * ```ts
 * hierarchy.fcluster([[0, 1, 1, 2], [2, 3, 4, 3]], 2, { criterion: 'maxclust' }); // [1, 1, 2]
 * ```
 */
export function fcluster(Z: Data, t: number, options: FclusterOptions): Int32Array {
  const call = new Call('fcluster');
  const { criterion } = readOptions(call, options, { criterion: oneOf(['distance', 'maxclust']) });
  const tree = new Tree(call, Z);
  const heights = tree.maxBelow((row) => tree.height(tree.n + row));
  return criterion === 'distance'
    ? cut(tree, heights, number().read(call, 't', t))
    : cutToCount(tree, heights, integer(1).read(call, "t, the 'maxclust' number of clusters,", t));
}
