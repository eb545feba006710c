import { Centred } from '#core/centred.js';
import { wholePower } from '#core/moments.js';
import { NDArray } from '#core/ndarray.js';
import { boolean, number, readOptions } from '#core/options.js';
import { ENTRY, type Stored } from '../data/stored.js';
import type { Table } from '../data/table.js';
import { Accumulator } from './accumulator.js';
import type { Summary } from './summary.js';

/**
 * The mean is `origin + offset`, in two parts so that the gap between two means stays accurate under
 * a large offset. `m2` to `m4` are sums of powers of the deviations. Without values, all are 0.
 */
export type Moments = Record<'count' | 'origin' | 'offset' | 'm2' | 'm3' | 'm4', Float64Array>;

export interface DdofOptions {
  /** The sum of squares is divided by the count less this. */
  ddof?: number;
}

export interface BiasOptions {
  /** `false` corrects for the size of the sample; `true` by default. */
  bias?: boolean;
}

export interface ExcessOptions extends BiasOptions {
  /** Subtract 3, so that normal data give 0; `true` by default. */
  fisher?: boolean;
}

async function momentsOf(table: Table): Promise<Moments> {
  const { sample } = table;
  const { origin, offset, scale, deviations } = new Centred(sample);
  const [m2, m3, m4] = [2, 3, 4].map((order) => sample.sum(wholePower(deviations, order)));
  const read = await table.readFinite({ count: sample.count, origin, offset, scale, m2, m3, m4 });
  const unscaled = (values: Float64Array, order: number): Float64Array =>
    values.map((value, i) => (read.count[i] > 0 && value ? value * read.scale[i] ** order : 0));
  return {
    count: read.count,
    origin: unscaled(read.origin, 0),
    offset: unscaled(read.offset, 1),
    m2: unscaled(read.m2, 2),
    m3: unscaled(read.m3, 3),
    m4: unscaled(read.m4, 4),
  };
}

/** Moves each part's sums to the joint mean by the binomial theorem, and adds them (Pébay, 2008). */
function mergeMoments(a: Moments, b: Moments): Moments {
  const count = a.count.map((n, i) => n + b.count[i]);
  const origin = a.origin.map((own, i) => (a.count[i] > 0 ? own : b.origin[i]));
  const [offset, m2, m3, m4] = [0, 0, 0, 0].map(() => new Float64Array(count.length));
  count.forEach((total, i) => {
    const parts = [a, b].filter((part) => part.count[i] > 0);
    const meanOf = (part: Moments): number => part.origin[i] - origin[i] + part.offset[i];
    offset[i] = parts.reduce((sum, part) => sum + meanOf(part) * (part.count[i] / total), 0);
    for (const part of parts) {
      const [n, shift] = [part.count[i], meanOf(part) - offset[i]];
      m2[i] += part.m2[i] + n * shift ** 2;
      m3[i] += part.m3[i] + 3 * shift * part.m2[i] + n * shift ** 3;
      m4[i] += part.m4[i] + 4 * shift * part.m3[i] + 6 * shift ** 2 * part.m2[i] + n * shift ** 4;
    }
  });
  return { count, origin, offset, m2, m3, m4 };
}

export const MOMENTS: Summary<Moments> = {
  of: momentsOf,
  merge: mergeMoments,
  read: (stored) => ({
    count: stored.vector('count', ENTRY.count()),
    origin: stored.vector('origin', ENTRY.real()),
    offset: stored.vector('offset', ENTRY.real()),
    m2: stored.vector('m2', ENTRY.nonNegative()),
    m3: stored.vector('m3', ENTRY.any()),
    m4: stored.vector('m4', ENTRY.nonNegative()),
  }),
};

export function meansOf({ count, origin, offset }: Moments): Float64Array {
  return count.map((n, i) => (n > 0 ? origin[i] + offset[i] : NaN));
}

export function variancesOf({ count, m2 }: Moments, ddof: number): Float64Array {
  return count.map((n, i) => (n > 0 && n > ddof ? m2[i] / (n - ddof) : NaN));
}

/**
 * The count, mean, variance, skewness and kurtosis of each feature, from data that comes in parts.
 * NaN is left out. The statistics and their defaults are those of `stats`.
 *
 * @example
 * ```ts
 * const here = await new preprocessing.MomentsAccumulator().update([[1], [2]]);
 * const there = await new preprocessing.MomentsAccumulator().update([[6]]);
 * here.merge(there).mean(); // [3]
 * here.variance({ ddof: 1 }); // [7]
 * ```
 */
export class MomentsAccumulator extends Accumulator<Moments> {
  constructor() {
    super('MomentsAccumulator', MOMENTS);
  }

  /** Opens what `toJSON` gave, as an object or as text. */
  static fromJSON(json: Stored | string): MomentsAccumulator {
    return new MomentsAccumulator().restore(json);
  }

  /** How many values other than NaN each feature has had. */
  count(): NDArray<1> {
    return new NDArray(this.stateFor('count').count.slice());
  }

  mean(): NDArray<1> {
    return new NDArray(meansOf(this.stateFor('mean')));
  }

  /** `ddof` is 0 by default. */
  variance(options?: DdofOptions): NDArray<1> {
    return new NDArray(this.variances('variance', options));
  }

  /** `ddof` is 0 by default. */
  std(options?: DdofOptions): NDArray<1> {
    return new NDArray(this.variances('std', options).map(Math.sqrt));
  }

  skew(options?: BiasOptions): NDArray<1> {
    const { bias } = readOptions(this.call('skew'), options, { bias: boolean().or(true) });
    const { count, m2, m3 } = this.stateFor('skew');
    const values = count.map((n, i) => {
      const g1 = (Math.sqrt(n) * m3[i]) / m2[i] ** 1.5;
      return bias || n <= 2 ? g1 : (g1 * Math.sqrt(n * (n - 1))) / (n - 2);
    });
    return new NDArray(values);
  }

  kurtosis(options?: ExcessOptions): NDArray<1> {
    const schema = { fisher: boolean().or(true), bias: boolean().or(true) };
    const { fisher, bias } = readOptions(this.call('kurtosis'), options, schema);
    const { count, m2, m4 } = this.stateFor('kurtosis');
    const values = count.map((n, i) => {
      const g2 = (n * m4[i]) / m2[i] ** 2 - 3;
      const excess = bias || n <= 3 ? g2 : (((n + 1) * g2 + 6) * (n - 1)) / ((n - 2) * (n - 3));
      return fisher ? excess : excess + 3;
    });
    return new NDArray(values);
  }

  private variances(member: string, options: unknown): Float64Array {
    const { ddof } = readOptions(this.call(member), options, { ddof: number().or(0) });
    return variancesOf(this.stateFor(member), ddof);
  }
}
