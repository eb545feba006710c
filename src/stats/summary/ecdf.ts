import { lift, sharedRow, where } from '#kernels/formula/expr.js';
import { Batch } from '#core/batch.js';
import { Call } from '#core/call.js';
import { evaluate, pathOf, publish } from '#core/evaluate.js';
import { checkRank, toInput } from '#core/input.js';
import { NDArray } from '#core/ndarray.js';
import { number, oneOf, optionalArray, readOptions } from '#core/options.js';
import { toRows } from '#core/rearrange.js';
import type { Data, Elementwise } from '#core/types.js';
import { ndtri } from '../../special/scalar/index.js';

export interface EcdfOptions {
  /** `'raise'` by default, since a NaN has no place in a distribution. */
  nanPolicy?: 'raise' | 'omit';
  /** True for the entries to leave out. */
  mask?: Data;
}

export interface EcdfIntervalOptions {
  /** 0.95 by default. */
  confidenceLevel?: number;
  /** The scale on which Greenwood's variance is applied; `'linear'` by default. */
  method?: 'linear' | 'log-log';
}

export interface EcdfResult {
  /** The share of the sample that is at or below a value. */
  cdf: EmpiricalDistributionFunction;
  /** The share that is above it. */
  sf: EmpiricalDistributionFunction;
}

/** A function that is constant from each of its `quantiles` up to the next. */
export class StepFunction {
  readonly #before: number;

  /** @internal */
  constructor(
    /** The distinct values of the sample, in ascending order. */
    readonly quantiles: NDArray<1>,
    /** The function's value at each. */
    readonly probabilities: NDArray<1>,
    before: number,
  ) {
    this.#before = before;
  }

  /** The function's value at each entry of `x`. A tensor stays on its device. */
  evaluate<X extends Data>(x: X): Elementwise<X> {
    const call = new Call('ecdf.evaluate');
    const input = toInput(call, 'x', x);
    const { shape } = input;
    const points = toRows(input, shape, [...shape.keys()]);
    const steps = lift(this.#before).concat(sharedRow(this.probabilities.data));
    const expr = where(
      points.isNaN(),
      NaN,
      steps.take(sharedRow(this.quantiles.data).countUpTo(points)),
    );
    return publish(evaluate(call, pathOf([input]), 1, [{ expr, shape }])[0]) as Elementwise<X>;
  }

  toString(): string {
    return `quantiles: ${this.quantiles.toString()}\nprobabilities: ${this.probabilities.toString()}`;
  }
}

/** The distribution function, or the survival function, of a sample. */
export class EmpiricalDistributionFunction extends StepFunction {
  readonly #survival: Float64Array;
  readonly #count: number;
  readonly #isCdf: boolean;

  /** @internal `upTo` is the number of observations at or below each quantile. */
  constructor(kind: 'cdf' | 'sf', quantiles: NDArray<1>, upTo: Float64Array) {
    const count = upTo.at(-1) ?? 0;
    const survival = upTo.map((passed) => (count - passed) / count);
    const probabilities = kind === 'cdf' ? upTo.map((passed) => passed / count) : survival;
    super(quantiles, new NDArray<1>(probabilities), count === 0 ? NaN : Number(kind === 'sf'));
    this.#survival = survival;
    this.#count = count;
    this.#isCdf = kind === 'cdf';
  }

  /** Pointwise bounds from Greenwood's variance. They are NaN from the greatest value on. */
  confidenceInterval(options?: EcdfIntervalOptions): { low: StepFunction; high: StepFunction } {
    const call = new Call('ecdf.confidenceInterval');
    const { confidenceLevel, method } = readOptions(call, options, {
      confidenceLevel: number()
        .where('a number between 0 and 1', (level) => level > 0 && level < 1)
        .or(0.95),
      method: oneOf(['linear', 'log-log']).or('linear'),
    });
    const z = -ndtri((1 - confidenceLevel) / 2);
    const bound = (sign: number): StepFunction => {
      const values = this.#survival.map((s) => {
        const relativeError = Math.sqrt((1 - s) / (s * this.#count));
        const shift = (this.#isCdf ? -sign : sign) * z * relativeError;
        const moved = method === 'linear' ? s * (1 + shift) : s ** Math.exp(shift / Math.log(s));
        const clamped = Math.min(1, Math.max(0, moved));
        return this.#isCdf ? 1 - clamped : clamped;
      });
      return new StepFunction(this.quantiles, new NDArray<1>(values), Number(!this.#isCdf));
    };
    return { low: bound(-1), high: bound(1) };
  }
}

/**
 * The empirical distribution function and survival function of a vector. A tensor is sorted on its
 * device and then read, so the result holds no tensor.
 *
 * @example
 * ```ts
 * const { cdf, sf } = stats.ecdf([3, 1, 2, 2]);
 * cdf.probabilities; // [0.25, 0.75, 1]
 * sf.evaluate(2.5); // 0.25
 * ```
 */
export function ecdf(sample: Data, options?: EcdfOptions): EcdfResult {
  const call = new Call('ecdf');
  const settings = readOptions(call, options, {
    nanPolicy: oneOf(['raise', 'omit']).or('raise'),
    mask: optionalArray(),
  });
  const input = toInput(call, 'sample', sample);
  checkRank(call, 'sample', input, 1, 'a vector');
  const batch = new Batch(call, [{ arrays: { sample: input } }], { ...settings, axis: 0 });
  const { sorted } = batch.readNow({ sorted: batch.samples[0].sorted() });

  const ends: number[] = [];
  sorted.forEach((value, i) => {
    if (!Number.isNaN(value) && value !== sorted[i + 1]) {
      ends.push(i + 1);
    }
  });
  const upTo = new Float64Array(ends);
  const quantiles = new NDArray<1>(upTo.map((end) => sorted[end - 1]));
  return {
    cdf: new EmpiricalDistributionFunction('cdf', quantiles, upTo),
    sf: new EmpiricalDistributionFunction('sf', quantiles, upTo),
  };
}
