import { Call } from '#core/call.js';
import { formatNumber } from '#core/format.js';
import { toJsonNumber, type JsonNumber } from '#core/json.js';
import { boolean, callback, integer, nullable, number, readOptions, Rule } from '#core/options.js';
import type { Data } from '#core/types.js';
import { Tree } from './tree.js';

export interface ClusterNodeOptions {
  /** A node has both children or neither. */
  left?: ClusterNode | null;
  right?: ClusterNode | null;
  /** The height of the node; 0 by default. */
  dist?: number;
  /** The number of observations in a leaf; 1 by default. Other nodes add up their children's. */
  count?: number;
}

/** One entry of {@link ClusterNode.toJSON}, with children given by their ids. */
export interface ClusterNodeRecord {
  id: number;
  dist: JsonNumber;
  count: number;
  left: number | null;
  right: number | null;
}

/**
 * A node of a cluster tree, as {@link toTree} builds it. `d3.hierarchy` takes one as it is.
 *
 * @example
 * ```ts
 * const [left, right] = [new hierarchy.ClusterNode(0), new hierarchy.ClusterNode(1)];
 * new hierarchy.ClusterNode(2, { left, right, dist: 1.5 }).count; // 2
 * ```
 */
export class ClusterNode {
  /** An observation's index, or `n + i` for the cluster that row `i` of a linkage matrix forms. */
  readonly id: number;
  /** The height at which the children join; 0 for a leaf. */
  readonly dist: number;
  /** The number of observations under this node. */
  readonly count: number;
  // Hidden from code that walks objects by recursion, such as `tf.tidy`: a tree can be very deep.
  readonly #left: ClusterNode | null;
  readonly #right: ClusterNode | null;

  constructor(id: number, options?: ClusterNodeOptions) {
    const call = new Call('ClusterNode');
    const isNode = (value: unknown): boolean => value instanceof ClusterNode;
    const child = nullable(new Rule<ClusterNode>('a ClusterNode', isNode)).or(null);
    const schema = { left: child, right: child, dist: number(0).or(0), count: integer(1).or(1) };
    const { left, right, dist, count } = readOptions(call, options, schema);
    if ((left === null) !== (right === null)) {
      throw call.error('give both left and right, or neither');
    }
    this.id = integer(0).read(call, 'id', id);
    this.dist = dist;
    this.count = left && right ? left.count + right.count : count;
    this.#left = left;
    this.#right = right;
  }

  /** The first child, or `null` for a leaf. */
  get left(): ClusterNode | null {
    return this.#left;
  }

  /** The second child, or `null` for a leaf. */
  get right(): ClusterNode | null {
    return this.#right;
  }

  /** Both children, or `undefined` for a leaf, as d3-hierarchy expects. */
  get children(): [ClusterNode, ClusterNode] | undefined {
    return this.#left && this.#right ? [this.#left, this.#right] : undefined;
  }

  getId(): number {
    return this.id;
  }

  getCount(): number {
    return this.count;
  }

  getLeft(): ClusterNode | null {
    return this.#left;
  }

  getRight(): ClusterNode | null {
    return this.#right;
  }

  isLeaf(): boolean {
    return this.#left === null;
  }

  /** The ids of the leaves under this node from left to right, or what `func` makes of each leaf. */
  preOrder(): number[];
  preOrder<Value>(func: LeafFunction<Value> | { func: LeafFunction<Value> }): Value[];
  preOrder(given?: LeafFunction<unknown> | { func: LeafFunction<unknown> }): unknown[] {
    const options = typeof given === 'function' ? { func: given } : given;
    const { func } = readOptions(new Call('ClusterNode.preOrder'), options, {
      func: callback<LeafFunction<unknown>>().or(undefined),
    });
    const leaves = this.#descendants().filter((node) => node.isLeaf());
    return leaves.map((leaf) => (func ? func(leaf) : leaf.id));
  }

  /** This node and all under it, parents first. The list is flat, since JSON cannot nest deeply. */
  toJSON(): ClusterNodeRecord[] {
    return this.#descendants().map(({ id, dist, count, left, right }) => ({
      id,
      dist: toJsonNumber(dist),
      count,
      left: left?.id ?? null,
      right: right?.id ?? null,
    }));
  }

  /** One line, which names the children by their ids. */
  toString(): string {
    const joins = this.children?.map(({ id }) => id).join(' and ');
    return joins
      ? `ClusterNode ${this.id}: joins ${joins} at ${formatNumber(this.dist)}, ${this.count} observations`
      : `ClusterNode ${this.id}: leaf`;
  }

  /** @internal */
  [Symbol.for('nodejs.util.inspect.custom')](): string {
    return this.toString();
  }

  #descendants(): ClusterNode[] {
    const nodes: ClusterNode[] = [];
    const pending: ClusterNode[] = [this];
    for (let node = pending.pop(); node; node = pending.pop()) {
      nodes.push(node);
      pending.push(...(node.children?.reverse() ?? []));
    }
    return nodes;
  }
}

type LeafFunction<Value> = (leaf: ClusterNode) => Value;

export interface ToTreeOptions {
  /** Also return every node, in a list indexed by id. */
  rd?: boolean;
}

export interface ToTreeResult {
  readonly root: ClusterNode;
  /** The node with id `i` is `nodes[i]`. */
  readonly nodes: ClusterNode[];
}

/**
 * A linkage matrix as linked {@link ClusterNode}s. Returns the root.
 *
 * @example
 * ```ts
 * const root = hierarchy.toTree([[0, 1, 1, 2], [2, 3, 4, 3]]);
 * root.dist; // 4
 * root.preOrder(); // [2, 0, 1]
 * ```
 */
export function toTree(Z: Data, options?: { rd?: false }): ClusterNode;
export function toTree(Z: Data, options: { rd: true }): ToTreeResult;
export function toTree(Z: Data, options?: ToTreeOptions): ClusterNode | ToTreeResult;
export function toTree(Z: Data, options?: ToTreeOptions): ClusterNode | ToTreeResult {
  const call = new Call('toTree');
  const { rd } = readOptions(call, options, { rd: boolean().or(false) });
  const tree = new Tree(call, Z);
  const nodes = Array.from({ length: tree.n }, (_, id) => new ClusterNode(id));
  for (let id = tree.n; id <= tree.root; id++) {
    const [left, right] = [nodes[tree.left(id)], nodes[tree.right(id)]];
    nodes.push(new ClusterNode(id, { left, right, dist: tree.height(id) }));
    if (nodes[id].count !== tree.count(id)) {
      throw call.error(
        `row ${id - tree.n} of Z counts ${tree.count(id)} observations, but joins ${nodes[id].count}`,
      );
    }
  }
  return rd ? { root: nodes[tree.root], nodes } : nodes[tree.root];
}
