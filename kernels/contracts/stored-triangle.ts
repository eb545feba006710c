// Steps of linkage on a condensed matrix that stays on a device.
import type { Recurrence } from './recurrences.js';

/**
 * For each of `n` rows of a condensed matrix, the nearest other row, and the lowest among equals. A
 * distance that is not finite counts as the least of all, so that it comes to light. With `grouped`,
 * a second input gives each row a group, and only rows of other groups count; there must be some.
 *
 * The one output holds the rows that were found, and then their distances.
 */
export interface ClosestJob {
  readonly n: number;
  readonly grouped: boolean;
}

/**
 * The condensed matrix of the `count` clusters that some merges leave of `n`. The first input is the
 * matrix before. The second has for each new cluster its old row, the old row that joins it or else
 * -1, and the sizes of those two, the second 0 if there is none.
 */
export interface ShrinkJob {
  readonly n: number;
  readonly count: number;
  /** One in which a merge brings no cluster closer, so that the order of the merges does not matter. */
  readonly method: Recurrence;
}

/** How many values the second input of a `ShrinkJob` has for each cluster. */
export const UNION_FIELDS = 4;
