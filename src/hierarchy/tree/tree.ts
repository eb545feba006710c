import type { Call } from '../../core/call.js';
import { toHostArray, type HostArray } from '../../core/input.js';
import { showShape } from '../../core/shape.js';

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

/** A valid linkage matrix. Leaves are the nodes `0` to `n - 1`, and row `i` forms node `n + i`. */
export class Tree {
  readonly n: number;
  readonly data: Float64Array;

  constructor(call: Call, Z: unknown) {
    const array = toHostArray(call, 'Z', Z);
    const fault = linkageFault(array);
    if (fault) {
      throw call.error(`Z is not a linkage matrix: ${fault}`);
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

  /** The leaves under a node, from left to right. */
  leaves(top: number = this.root): number[] {
    const leaves: number[] = [];
    const pending = [top];
    for (let node = pending.pop(); node !== undefined; node = pending.pop()) {
      if (this.isLeaf(node)) {
        leaves.push(node);
      } else {
        pending.push(this.right(node), this.left(node));
      }
    }
    return leaves;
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
