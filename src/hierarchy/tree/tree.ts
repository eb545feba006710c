import type { Call } from '#core/call.js';
import { toHostArray, type HostArray } from '#core/input.js';
import { showShape } from '#core/shape.js';

/** What keeps an array from being a linkage matrix, if anything does. */
export function linkageFault({ data, shape }: HostArray): string | undefined {
  if (shape.length !== 2 || shape[1] !== 4 || shape[0] === 0) {
    return `it must have shape [n - 1, 4] with n at least 2, but has shape ${showShape(shape)}`;
  }
  const n = shape[0] + 1;
  const used = new Uint8Array(2 * n - 1);
  for (let row = 0; row < n - 1; row++) {
    for (const child of [data[4 * row], data[4 * row + 1]]) {
      if (!Number.isInteger(child) || child < 0 || child >= n + row) {
        return `row ${row} joins cluster ${child}, but only 0 to ${n + row - 1} exist by then`;
      }
      if (used[child]++) {
        return `row ${row} joins cluster ${child}, which has already been joined`;
      }
    }
    if (!(data[4 * row + 2] >= 0)) {
      return `row ${row} has the distance ${data[4 * row + 2]}`;
    }
    if (!(data[4 * row + 3] >= 0 && data[4 * row + 3] <= n)) {
      return `row ${row} counts ${data[4 * row + 3]} observations out of ${n}`;
    }
  }
  return undefined;
}

/** The leaves from left to right. Those under a node lie from its `start` to before its `end`. */
export interface Spans {
  readonly leaves: Int32Array;
  readonly start: Int32Array;
  readonly end: Int32Array;
}

/**
 * A valid linkage matrix. Leaves are the nodes `0` to `n - 1`, and row `i` forms node `n + i`.
 * So a loop over ascending nodes meets children before parents, and nothing needs to recurse.
 */
export class Tree {
  readonly n: number;
  readonly data: Float64Array;

  constructor(
    call: Call,
    Z: unknown,
    private readonly name = 'Z',
  ) {
    const array = toHostArray(call, name, Z);
    const fault = linkageFault(array);
    if (fault) {
      throw call.error(`${name} is not a linkage matrix: ${fault}`);
    }
    this.n = array.shape[0] + 1;
    this.data = array.data;
  }

  get root(): number {
    return 2 * this.n - 2;
  }

  isLeaf(node: number): boolean {
    return node < this.n;
  }

  left(node: number): number {
    return this.data[4 * (node - this.n)];
  }

  right(node: number): number {
    return this.data[4 * (node - this.n) + 1];
  }

  height(node: number): number {
    return this.isLeaf(node) ? 0 : this.data[4 * (node - this.n) + 2];
  }

  /** The number of observations that the matrix states for a node. */
  count(node: number): number {
    return this.isLeaf(node) ? 1 : this.data[4 * (node - this.n) + 3];
  }

  /** Throws if a link is infinitely high, as nothing that measures branches can allow. */
  checkFinite(call: Call): void {
    const at = this.data.indexOf(Infinity);
    if (at >= 0) {
      throw call.error(
        `${this.name} must have finite heights, but that of row ${at >> 2} is Infinity`,
      );
    }
  }

  /** Each node's parent, and -1 for the root. */
  parents(): Int32Array {
    const parents = new Int32Array(this.root + 1).fill(-1);
    for (let node = this.n; node <= this.root; node++) {
      parents[this.left(node)] = parents[this.right(node)] = node;
    }
    return parents;
  }

  /** Lays the leaves out from left to right. */
  spans(): Spans {
    const { n, root } = this;
    const size = new Int32Array(root + 1).fill(1);
    for (let node = n; node <= root; node++) {
      size[node] = size[this.left(node)] + size[this.right(node)];
    }
    const start = new Int32Array(root + 1);
    for (let node = root; node >= n; node--) {
      start[this.left(node)] = start[node];
      start[this.right(node)] = start[node] + size[this.left(node)];
    }
    const leaves = new Int32Array(n);
    for (let leaf = 0; leaf < n; leaf++) {
      leaves[start[leaf]] = leaf;
    }
    return { leaves, start, end: start.map((first, node) => first + size[node]) };
  }

  /** For each row, the greatest height at or below it. */
  maxHeights(): Float64Array {
    return this.maxBelow((row) => this.height(this.n + row));
  }

  /** For each row, the greatest value of any row at or below it. */
  maxBelow(valueOfRow: (row: number) => number): Float64Array {
    const { n } = this;
    const greatest = new Float64Array(n - 1);
    const below = (child: number): number => (this.isLeaf(child) ? -Infinity : greatest[child - n]);
    for (let row = 0; row < n - 1; row++) {
      greatest[row] = Math.max(
        valueOfRow(row),
        below(this.left(n + row)),
        below(this.right(n + row)),
      );
    }
    return greatest;
  }
}
