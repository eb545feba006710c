import { Centred } from '#core/centred.js';
import { wholePower } from '#core/moments.js';
import { NDArray } from '#core/ndarray.js';
import { boolean, number, readOptions } from '#core/options.js';
import { ENTRY, type Stored } from '../data/stored.js';
import type { Table } from '../data/table.js';
import { Accumulator } from './accumulator.js';
import { joinCentres, meansOf, toCentres, type Centres } from './centres.js';
import type { Summary } from './summary.js';

/** `m2` to `m4` are sums of powers of the deviations over `unit`. Without values, they are 0. */
export type Moments = Centres & Record<'m2' | 'm3' | 'm4', Float64Array>;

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
  const { ratios, ...centres } = toCentres(read);
  const inUnits = (sums: Float64Array, order: number): Float64Array =>
    sums.map((sum, i) => (sum ? sum * ratios[i] ** order : 0));
  return { ...centres, m2: inUnits(read.m2, 2), m3: inUnits(read.m3, 3), m4: inUnits(read.m4, 4) };
}

/** Moves each part's sums to the joint mean by the binomial theorem, and adds them (Pébay, 2008). */
function mergeMoments(a: Moments, b: Moments): Moments {
  const { centres, moves } = joinCentres([a, b], (part, i) => part.m2[i]);
  const [m2, m3, m4] = [0, 0, 0].map(() => new Float64Array(a.count.length));
  [a, b].forEach((part, k) => {
    part.count.forEach((n, i) => {
      const [ratio, shift] = [moves[k].ratio[i], moves[k].shift[i]];
      const [squares, cubes] = [part.m2[i] * ratio ** 2, part.m3[i] * ratio ** 3];
      m2[i] += squares + n * shift ** 2;
      m3[i] += cubes + 3 * shift * squares + n * shift ** 3;
      m4[i] +=
        part.m4[i] * ratio ** 4 + 4 * shift * cubes + 6 * shift ** 2 * squares + n * shift ** 4;
    });
  });
  return { ...centres, m2, m3, m4 };
}

export const MOMENTS: Summary<Moments> = {
  of: momentsOf,
  merge: mergeMoments,
  read: (stored) => ({
    count: stored.vector('count', ENTRY.count()),
    origin: stored.vector('origin', ENTRY.real()),
    offset: stored.vector('offset', ENTRY.real()),
    unit: stored.units(),
    m2: stored.vector('m2', ENTRY.nonNegative()),
    m3: stored.vector('m3', ENTRY.any()),
    m4: stored.vector('m4', ENTRY.nonNegative()),
  }),
};

function unitVariances({ count, m2 }: Moments, ddof: number): Float64Array {
  return count.map((n, i) => (n > 0 && n > ddof ? m2[i] / (n - ddof) : NaN));
}

export function variancesOf(state: Moments, ddof: number): Float64Array {
  return unitVariances(state, ddof).map((value, i) => value * state.unit[i] * state.unit[i]);
}

export function deviationsOf(state: Moments, ddof: number): Float64Array {
  return unitVariances(state, ddof).map((value, i) => Math.sqrt(value) * state.unit[i]);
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
    return new NDArray(this.spreads('variance', options, variancesOf));
  }

  /** `ddof` is 0 by default. */
  std(options?: DdofOptions): NDArray<1> {
    return new NDArray(this.spreads('std', options, deviationsOf));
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

  private spreads(member: string, options: unknown, of: typeof variancesOf): Float64Array {
    const { ddof } = readOptions(this.call(member), options, { ddof: number().or(0) });
    return of(this.stateFor(member), ddof);
  }
}
