import { Call } from '#core/call.js';
import { checkRank, toInput } from '#core/input.js';
import { readOptions } from '#core/options.js';
import type { Data } from '#core/types.js';
import { isValid, validitySchema, type ValidityOptions } from '#core/validity.js';
import { observationCount } from '../../distance/condensed.js';
import { inconsistencyFault } from './inconsistency.js';
import { linkageFault, Tree } from './tree.js';

/**
 * Whether `Z` is a linkage matrix: `n - 1` rows of four, each joining two clusters that exist by
 * then and have not been joined yet, at a height of at least 0, with a count from 0 to `n`.
 *
 * @example
 * ```ts
 * hierarchy.isValidLinkage([[0, 1, 1, 2], [0, 3, 4, 3]]); // false
 * ```
 */
export function isValidLinkage(Z: unknown, options?: ValidityOptions): boolean {
  const call = new Call('isValidLinkage');
  const requirement = { argument: 'Z', kind: 'a linkage matrix', fault: linkageFault };
  return isValid(call, Z, readOptions(call, options, validitySchema()), requirement);
}

/**
 * Whether `R` is an inconsistency matrix: rows of four, with no negative mean, deviation or count.
 *
 * @example
 * ```ts
 * hierarchy.isValidIm([[1, 0, 1, 0], [2.5, 2.1, 2, 0.7]]); // true
 * ```
 */
export function isValidIm(R: unknown, options?: ValidityOptions): boolean {
  const call = new Call('isValidIm');
  const requirement = { argument: 'R', kind: 'an inconsistency matrix', fault: inconsistencyFault };
  return isValid(call, R, readOptions(call, options, validitySchema()), requirement);
}

/**
 * Whether no row of a linkage matrix is lower than the row before it.
 *
 * @example
 * ```ts
 * hierarchy.isMonotonic([[0, 1, 2, 2], [2, 3, 1.5, 3]]); // false
 * ```
 */
export function isMonotonic(Z: Data): boolean {
  const tree = new Tree(new Call('isMonotonic'), Z);
  for (let node = tree.n + 1; node <= tree.root; node++) {
    if (tree.height(node) < tree.height(node - 1)) {
      return false;
    }
  }
  return true;
}

/**
 * The number of observations that a linkage matrix joins.
 *
 * @example
 * ```ts
 * hierarchy.numObsLinkage([[0, 1, 1, 2], [2, 3, 4, 3]]); // 3
 * ```
 */
export function numObsLinkage(Z: Data): number {
  return new Tree(new Call('numObsLinkage'), Z).n;
}

/**
 * Whether a linkage matrix and a condensed distance vector have the same number of observations.
 *
 * @example
 * ```ts
 * hierarchy.correspond([[0, 1, 1, 2], [2, 3, 4, 3]], [1, 5, 4]); // true
 * ```
 */
export function correspond(Z: Data, Y: Data): boolean {
  const call = new Call('correspond');
  const { n } = new Tree(call, Z);
  const distances = toInput(call, 'Y', Y);
  checkRank(call, 'Y', distances, 1, 'a condensed distance vector');
  return observationCount(call, 'Y', distances.shape[0]) === n;
}
