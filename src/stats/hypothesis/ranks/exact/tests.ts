import { cached } from '#kernels/cached.js';
import type { Call } from '#core/call.js';
import { LimitError } from '#core/errors.js';
import { oneOf, type Rule } from '#core/options.js';
import type { Progress, Steps } from '#core/progress.js';
import type { Alternative } from '../../common/options.js';

/** How a p-value is found: from the exact null distribution, a normal one, or as suits each slice. */
export type RankTestMethod = 'auto' | 'exact' | 'asymptotic';

export function methodRule(): Rule<RankTestMethod> {
  return oneOf<RankTestMethod>(['auto', 'exact', 'asymptotic']).or('auto');
}

/** The null distribution of a statistic that is a whole number from 0 to `greatest`. */
export interface NullDistribution {
  readonly greatest: number;
  readonly symmetric: boolean;
  /** About how many additions `masses` takes. */
  cost(length: number): number;
  /** The probabilities of the first `length` values. */
  masses(length: number): Steps<Float64Array>;
}

/** Some tens of seconds of work, and a table that any device can hold. */
const MAX_COST = 2e10;
const MAX_LENGTH = 2 ** 24;

/** `P(X ≤ k)` and `P(X ≥ k)`. Small tails are summed from their own end, never taken from 1. */
interface Tails {
  atMost(k: number): number;
  atLeast(k: number): number;
}

/** The sum of the masses up to each position, as a function of any whole number. */
function accumulate(masses: Float64Array): (k: number) => number {
  for (let k = 1; k < masses.length; k++) {
    masses[k] += masses[k - 1];
  }
  return (k) => (k < 0 ? 0 : masses[Math.min(k, masses.length - 1)]);
}

function toTails({ greatest, symmetric }: NullDistribution, masses: Float64Array): Tails {
  if (symmetric) {
    const lower = accumulate(masses);
    const atMost = (k: number): number =>
      2 * k < greatest ? lower(k) : 1 - lower(greatest - k - 1);
    return { atMost, atLeast: (k) => atMost(greatest - k) };
  }
  const fromTop = accumulate(masses.slice().reverse());
  return { atMost: accumulate(masses), atLeast: (k) => fromTop(greatest - k) };
}

interface Group {
  readonly distribution: NullDistribution;
  readonly rows: number[];
  /** How many masses its slices need: of a symmetric distribution, only the nearer tail. */
  length: number;
}

/** The slices that get an exact p-value. Those that share a distribution have it computed once. */
export class ExactTests {
  private readonly groups = new Map<number, Group>();
  private readonly observed: Float64Array;

  /** `describe` gives the null distribution of a slice. */
  constructor(
    private readonly call: Call,
    private readonly pvalue: Float64Array,
    private readonly describe: (row: number) => NullDistribution,
  ) {
    this.observed = new Float64Array(pvalue.length);
  }

  /** Slices with the same `key` must have the same distribution. */
  add(row: number, key: number, observed: number): void {
    const group = cached<number, Group>(this.groups, key, () => ({
      distribution: this.describe(row),
      rows: [],
      length: 1,
    }));
    const { greatest, symmetric } = group.distribution;
    const reach = symmetric ? Math.ceil(Math.min(observed, greatest - observed)) : greatest;
    group.length = Math.max(group.length, reach + 1);
    group.rows.push(row);
    this.observed[row] = observed;
  }

  /** Fills in the p-values. A statistic between two whole numbers gets the larger of their tails. */
  async finish(alternative: Alternative, progress: Progress): Promise<void> {
    const groups = [...this.groups.values()];
    if (groups.some((g) => g.length > MAX_LENGTH || g.distribution.cost(g.length) > MAX_COST)) {
      throw this.call.error(
        "the samples are too large for an exact p-value; use method 'asymptotic'",
        LimitError,
      );
    }
    for (const [i, { distribution, rows, length }] of groups.entries()) {
      const part = progress.part(i / groups.length, (i + 1) / groups.length);
      const tails = toTails(distribution, await part.run(distribution.masses(length)));
      for (const row of rows) {
        const lower = tails.atMost(Math.ceil(this.observed[row]));
        const upper = tails.atLeast(Math.floor(this.observed[row]));
        const oneSided = alternative === 'less' ? lower : upper;
        this.pvalue[row] = Math.min(
          1,
          alternative === 'two-sided' ? 2 * Math.min(lower, upper) : oneSided,
        );
      }
    }
    await progress.report(1);
  }
}
