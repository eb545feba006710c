import type { Estimate } from './kronrod.js';

const MAX_COLUMNS = 21;
/** How many estimates in a row must agree. */
const WITNESSES = 3;

/** The limit of a sequence whose error is a sum of geometric terms, by Wynn's epsilon algorithm. */
export class Extrapolation {
  /** The latest rising diagonals of the epsilon table, newest first. */
  private diagonals: number[][] = [];

  /** Takes the next term, and gives the estimate of the column that has settled best. */
  add(term: number): Estimate {
    const [previous = []] = this.diagonals;
    const diagonal = [term];
    for (let k = 0; k < previous.length && diagonal.length < MAX_COLUMNS; k++) {
      const entry = (k > 0 ? previous[k - 1] : 0) + 1 / (diagonal[k] - previous[k]);
      if (!Number.isFinite(entry)) {
        break;
      }
      diagonal.push(entry);
    }

    let best: Estimate = { value: term, error: Infinity };
    // Only the even columns estimate the limit.
    for (let k = 2; k < diagonal.length; k += 2) {
      const earlier = this.diagonals.filter(({ length }) => length > k);
      const error = earlier.reduce((sum, other) => sum + Math.abs(other[k] - diagonal[k]), 0);
      if (earlier.length === WITNESSES - 1 && error < best.error) {
        best = { value: diagonal[k], error };
      }
    }
    this.diagonals = [diagonal, ...this.diagonals.slice(0, WITNESSES - 2)];
    return best;
  }
}
