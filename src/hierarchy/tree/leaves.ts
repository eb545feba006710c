import { Call } from '#core/call.js';
import type { Data } from '#core/types.js';
import { Tree } from './tree.js';

/**
 * The observations in the order of the tree's leaves, from left to right.
 *
 * @example
 * ```ts
 * hierarchy.leavesList([[0, 1, 1, 2], [2, 3, 4, 3]]); // [2, 0, 1]
 * ```
 */
export function leavesList(Z: Data): Int32Array {
  return new Tree(new Call('leavesList'), Z).spans().leaves;
}
