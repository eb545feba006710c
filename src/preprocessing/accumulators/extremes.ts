import type { Expr } from '#kernels/formula/expr.js';
import { maxOf, minOf } from '#core/moments.js';
import { NDArray } from '#core/ndarray.js';
import type { Sample } from '#core/sample.js';
import { ENTRY, type Stored } from '../data/stored.js';
import { Accumulator } from './accumulator.js';
import type { Summary } from './summary.js';

/** Without values, `min` and `max` are NaN. */
export type Extremes = Record<'count' | 'min' | 'max', Float64Array>;

export function extremesOf(sample: Sample): Record<keyof Extremes, Expr> {
  return { count: sample.count, min: minOf(sample), max: maxOf(sample) };
}

export const EXTREMES: Summary<Extremes> = {
  of: ({ batch, sample }) => batch.read(extremesOf(sample)),
  merge: (a, b) => ({
    count: a.count.map((count, i) => count + b.count[i]),
    min: a.min.map((min, i) => (Number.isNaN(min) || b.min[i] < min ? b.min[i] : min)),
    max: a.max.map((max, i) => (Number.isNaN(max) || b.max[i] > max ? b.max[i] : max)),
  }),
  read(stored) {
    const count = stored.vector('count', ENTRY.count());
    const [min, max] = ['min', 'max'].map((key) => stored.vector(key, ENTRY.any()));
    stored.require(
      count.every((n, i) =>
        n > 0 ? min[i] <= max[i] : Number.isNaN(min[i]) && Number.isNaN(max[i]),
      ),
      'state.min must be at most state.max, and both null just where state.count is 0',
    );
    return { count, min, max };
  },
};

/**
 * The least and the greatest value of each feature, from data that comes in parts. NaN is left out,
 * and infinities count.
 *
 * @example
 * ```ts
 * const extremes = await new preprocessing.ExtremesAccumulator().update([[1, 5], [3, NaN]]);
 * await extremes.update([[2, 4]]);
 * extremes.min(); // [1, 4]
 * ```
 */
export class ExtremesAccumulator extends Accumulator<Extremes> {
  constructor() {
    super('ExtremesAccumulator', EXTREMES);
  }

  /** Opens what `toJSON` gave, as an object or as text. */
  static fromJSON(json: Stored | string): ExtremesAccumulator {
    return new ExtremesAccumulator().restore(json);
  }

  /** How many values other than NaN each feature has had. */
  count(): NDArray<1> {
    return new NDArray(this.stateFor('count').count.slice());
  }

  min(): NDArray<1> {
    return new NDArray(this.stateFor('min').min.slice());
  }

  max(): NDArray<1> {
    return new NDArray(this.stateFor('max').max.slice());
  }
}
