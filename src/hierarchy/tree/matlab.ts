import { Call } from '#core/call.js';
import { toHostArray } from '#core/input.js';
import { NDArray } from '#core/ndarray.js';
import { showShape } from '#core/shape.js';
import type { Data } from '#core/types.js';
import { linkageFault, Tree } from './tree.js';

/**
 * A linkage matrix in MATLAB's form, which numbers clusters from 1 and has no column of counts.
 *
 * @example
 * ```ts
 * hierarchy.toMlabLinkage([[0, 1, 1, 2], [2, 3, 4, 3]]); // [[1, 2, 1], [3, 4, 4]]
 * ```
 */
export function toMlabLinkage(Z: Data): NDArray<2> {
  const tree = new Tree(new Call('toMlabLinkage'), Z);
  const { n } = tree;
  const rows = new Float64Array(3 * (n - 1));
  for (let node = n; node <= tree.root; node++) {
    rows.set([tree.left(node) + 1, tree.right(node) + 1, tree.height(node)], 3 * (node - n));
  }
  return new NDArray(rows, [n - 1, 3] as const);
}

/**
 * The linkage matrix for one in MATLAB's form: the inverse of {@link toMlabLinkage}.
 *
 * @example
 * ```ts
 * hierarchy.fromMlabLinkage([[1, 2, 1], [3, 4, 4]]); // [[0, 1, 1, 2], [2, 3, 4, 3]]
 * ```
 */
export function fromMlabLinkage(Z: Data): NDArray<2> {
  const call = new Call('fromMlabLinkage');
  const { data, shape } = toHostArray(call, 'Z', Z);
  if (shape.length !== 2 || shape[1] !== 3 || shape[0] === 0) {
    throw call.error(
      `Z must have shape [n - 1, 3] with n at least 2, but has shape ${showShape(shape)}`,
    );
  }
  const n = shape[0] + 1;
  const result = new NDArray(new Float64Array(4 * (n - 1)), [n - 1, 4] as const);
  for (let row = 0; row < n - 1; row++) {
    result.data.set([data[3 * row] - 1, data[3 * row + 1] - 1, data[3 * row + 2]], 4 * row);
  }
  const fault = linkageFault(result);
  if (fault) {
    throw call.error(`Z is not a MATLAB linkage matrix: once renumbered from 0, ${fault}`);
  }
  const { start, end } = new Tree(call, result).spans();
  for (let row = 0; row < n - 1; row++) {
    result.data[4 * row + 3] = end[n + row] - start[n + row];
  }
  return result;
}
