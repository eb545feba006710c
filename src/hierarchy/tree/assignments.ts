// Functions of flat cluster assignments, such as `fcluster` returns.
import { Call } from '#core/call.js';
import { checkRank, toHostArray } from '#core/input.js';
import type { Data } from '#core/types.js';
import { Tree } from './tree.js';

export interface LeadersResult {
  /** The node at the top of each cluster. */
  readonly L: Int32Array;
  /** The label of that cluster. */
  readonly M: Int32Array;
}

function readAssignment(call: Call, name: string, value: unknown): Float64Array {
  const array = toHostArray(call, name, value);
  checkRank(call, name, array, 1, 'a list with the cluster of each observation');
  const missing = array.data.findIndex(Number.isNaN);
  if (missing >= 0) {
    throw call.error(`${name}[${missing}] is NaN, but must be the label of a cluster`);
  }
  return array.data;
}

/** The links from left to right, each after those beneath it. */
function postOrder(tree: Tree): number[] {
  const links: number[] = [];
  const pending = [tree.root];
  for (let node = pending.pop(); node !== undefined; node = pending.pop()) {
    if (!tree.isLeaf(node)) {
      links.push(node);
      pending.push(tree.left(node), tree.right(node));
    }
  }
  return links.reverse();
}

/**
 * The node that heads each flat cluster: the one whose leaves are exactly that cluster's members.
 * `T` holds the cluster of each observation, and every cluster must be a subtree.
 *
 * @example
 * ```ts
 * const { L, M } = hierarchy.leaders([[0, 1, 1, 2], [2, 3, 4, 3]], [1, 1, 2]);
 * L; // [2, 3]
 * M; // [2, 1]
 * ```
 */
export function leaders(Z: Data, T: Data): LeadersResult {
  const call = new Call('leaders');
  const tree = new Tree(call, Z);
  const given = readAssignment(call, 'T', T);
  if (given.length !== tree.n) {
    throw call.error(`T must label the ${tree.n} observations of Z, but has ${given.length}`);
  }
  const inexact = given.findIndex((label) => label !== (label | 0));
  if (inexact >= 0) {
    throw call.error(`T[${inexact}] must be a 32-bit integer, but is ${given[inexact]}`);
  }

  // The label that all of a node's leaves share, or NaN.
  const labels = new Float64Array(tree.root + 1).fill(NaN);
  labels.set(given);
  const heads = new Map<number, number>();
  function lead(node: number): void {
    if (heads.has(labels[node])) {
      throw call.error(`the observations that T labels ${labels[node]} are not one subtree of Z`);
    }
    if (!Number.isNaN(labels[node])) {
      heads.set(labels[node], node);
    }
  }
  for (const link of postOrder(tree)) {
    const [left, right] = [tree.left(link), tree.right(link)];
    if (labels[left] === labels[right]) {
      labels[link] = labels[left];
    } else {
      lead(left);
      lead(right);
    }
  }
  lead(tree.root);
  return { L: Int32Array.from(heads.values()), M: Int32Array.from(heads.keys()) };
}

/**
 * Whether two assignments form the same clusters, whatever they call them.
 *
 * @example
 * ```ts
 * hierarchy.isIsomorphic([1, 1, 2], [2, 2, 1]); // true
 * ```
 */
export function isIsomorphic(T1: Data, T2: Data): boolean {
  const call = new Call('isIsomorphic');
  const [first, second] = [readAssignment(call, 'T1', T1), readAssignment(call, 'T2', T2)];
  if (first.length !== second.length) {
    throw call.error(
      `T1 and T2 must have the same length, but have ${first.length} and ${second.length}`,
    );
  }
  const renamed = new Map<number, number>();
  first.forEach((label, i) => renamed.set(label, second[i]));
  return (
    renamed.size === new Set(second).size &&
    first.every((label, i) => renamed.get(label) === second[i])
  );
}
