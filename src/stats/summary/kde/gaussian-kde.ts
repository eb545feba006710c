import { Call, show } from '#core/call.js';
import { publish } from '#core/evaluate.js';
import { formatNumber } from '#core/format.js';
import { toHostArray, toInput, type HostArray } from '#core/input.js';
import { tidyFor } from '#core/kernel.js';
import { NDArray } from '#core/ndarray.js';
import {
  callback,
  either,
  integer,
  listOf,
  nullable,
  number,
  oneOf,
  optionalArray,
  readOptions,
  type Rule,
} from '#core/options.js';
import { Random, seedRule } from '#core/random.js';
import { sameShape, showShape, sizeOf } from '#core/shape.js';
import type { ByPath, Data } from '#core/types.js';
import { ndtr } from '../../../special/scalar/index.js';
import { reshape } from '../arguments.js';
import { Mixture } from './mixture.js';
import { readObservations } from './observations.js';
import { ScaledCovariance } from './scaled-covariance.js';

/** The factor from the spread of the data to that of a kernel, or a rule or function that gives it. */
export type BandwidthMethod = 'scott' | 'silverman' | number | ((kde: GaussianKde) => number);

export interface GaussianKdeOptions {
  /** `'scott'` by default. */
  bwMethod?: BandwidthMethod | null;
  /** One for each observation; equal by default. */
  weights?: Data;
  /** `'raise'` by default. `'omit'` leaves out each observation that has a NaN. */
  nanPolicy?: 'raise' | 'omit';
  /** True for the entries whose observations to leave out. It is broadcast to the dataset. */
  mask?: Data;
}

export interface KdeResampleOptions {
  /** How many points to draw; by default the effective number of observations. */
  size?: number;
  seed?: number;
}

function factorRule(): Rule<number> {
  return number().where('a positive number', (factor) => factor > 0 && factor < Infinity);
}

function bandwidthRule(): Rule<BandwidthMethod | null> {
  return nullable(
    either(
      either(oneOf(['scott', 'silverman']), factorRule()),
      callback<(kde: GaussianKde) => number>(),
    ),
  ).or(null);
}

/** A density estimate with a normal kernel at each observation. `gaussianKde` makes one. */
export class GaussianKde {
  /** The number of dimensions. */
  readonly d: number;
  /** The number of observations. */
  readonly n: number;
  /** The effective number of observations, `1 / Σ w²`. */
  readonly neff: number;
  /** The deviation of a kernel over that of the data. */
  readonly factor: number;
  /** The covariance of each kernel. */
  readonly covariance: NDArray<2>;
  /** The inverse of `covariance`. */
  readonly invCov: NDArray<2>;
  readonly #kernel: ScaledCovariance;
  readonly #mixture: Mixture;

  /** @internal */
  constructor(
    call: Call,
    /** A column for each observation. */
    readonly dataset: NDArray<2>,
    /** They add up to 1. */
    readonly weights: NDArray<1>,
    method: BandwidthMethod | null,
  ) {
    [this.d, this.n] = dataset.shape;
    this.neff = 1 / weights.data.reduce((total, weight) => total + weight ** 2, 0);
    if (typeof method === 'function') {
      this.factor = factorRule().read(call, 'the result of bwMethod', method(this));
    } else if (typeof method === 'number') {
      this.factor = method;
    } else {
      this.factor = method === 'silverman' ? this.silvermanFactor() : this.scottsFactor();
    }
    const shape = [this.d, this.d] as const;
    this.#kernel = ScaledCovariance.of(dataset, weights, this.factor);
    this.covariance = new NDArray(this.#kernel.plain(), shape);
    this.#mixture = new Mixture(call, dataset, weights.data, this.#kernel);
    this.invCov = new NDArray(this.#mixture.precision(), shape);
  }

  /** Scott's rule, `neff ** (-1 / (d + 4))`. */
  scottsFactor(): number {
    return this.neff ** (-1 / (this.d + 4));
  }

  /** Silverman's rule, `(neff (d + 2) / 4) ** (-1 / (d + 4))`. */
  silvermanFactor(): number {
    return ((this.neff * (this.d + 2)) / 4) ** (-1 / (this.d + 4));
  }

  /** A new estimate from the same data with another bandwidth, by default the same one. */
  setBandwidth(bwMethod?: BandwidthMethod | null): GaussianKde {
    const call = new Call('gaussianKde.setBandwidth');
    const method = bandwidthRule().read(call, 'bwMethod', bwMethod) ?? this.factor;
    return new GaussianKde(call, this.dataset, this.weights, method);
  }

  /** The density at each column of `points`, or in one dimension at each entry of a vector. */
  evaluate<P extends Data>(points: P): ByPath<P, NDArray<1>> {
    return this.#at('evaluate', points, 'linear');
  }

  /** The same as `evaluate`. */
  pdf<P extends Data>(points: P): ByPath<P, NDArray<1>> {
    return this.#at('pdf', points, 'linear');
  }

  /** The logarithm of the density, which stays finite far from the data. */
  logpdf<P extends Data>(points: P): ByPath<P, NDArray<1>> {
    return this.#at('logpdf', points, 'log');
  }

  /** The probability from `low` to `high`, in one dimension. */
  integrateBox1d(low: number, high: number): number {
    const call = new Call('gaussianKde.integrateBox1d');
    if (this.d !== 1) {
      throw call.error(`the estimate must have one dimension, but has ${this.d}`);
    }
    const bounds = [number().read(call, 'low', low), number().read(call, 'high', high)];
    const [width] = this.#mixture.factor;
    return this.dataset.data.reduce((total, centre, i) => {
      const [a, b] = bounds.map((bound) => (bound - centre) / width);
      // The smaller tails keep their digits.
      return total + this.weights.data[i] * (a > 0 ? ndtr(-a) - ndtr(-b) : ndtr(b) - ndtr(a));
    }, 0);
  }

  /** The integral of this density times a normal density. */
  integrateGaussian(mean: Data, covariance: Data): number {
    const call = new Call('gaussianKde.integrateGaussian');
    const { d } = this;
    const read = (name: string, value: Data, shape: number[]): Float64Array => {
      const array = toHostArray(call, name, value);
      if (!sameShape(array.shape, shape) && !(d === 1 && array.data.length === 1)) {
        throw call.error(
          `${name} must have shape ${showShape(shape)}, but has shape ${showShape(array.shape)}`,
        );
      }
      return array.data;
    };
    const centre = { data: read('mean', mean, [d]), shape: [d, 1] };
    const spread = ScaledCovariance.fromEntries(read('covariance', covariance, [d, d]), d);
    return this.#smoothed(call, spread, centre)[0];
  }

  /** The integral of this density times another estimate's. */
  integrateKde(other: GaussianKde): number {
    const call = new Call('gaussianKde.integrateKde');
    if (!(other instanceof GaussianKde) || other.d !== this.d) {
      throw call.error(
        `other must be a gaussianKde with d = ${this.d}, but is ${other instanceof GaussianKde ? `one with d = ${other.d}` : show(other)}`,
      );
    }
    return this.#smoothed(call, other.#kernel, other.dataset).reduce(
      (total, density, i) => total + density * other.weights.data[i],
      0,
    );
  }

  /** Random points from this density, a column each. */
  resample(options?: KdeResampleOptions): NDArray<2> {
    const call = new Call('gaussianKde.resample');
    const { size, seed } = readOptions(call, options, {
      size: integer(0).or(Math.floor(this.neff * (1 + 1e-9))),
      seed: seedRule(),
    });
    return new NDArray(this.#mixture.draw(call, size, new Random(seed)), [this.d, size] as const);
  }

  /** The estimate for some of the dimensions alone, with the same `factor`. */
  marginal(dimensions: number | readonly number[]): GaussianKde {
    const call = new Call('gaussianKde.marginal');
    const { d, n } = this;
    const dimension = integer(-d, d - 1);
    const rows = [either(dimension, listOf(dimension)).read(call, 'dimensions', dimensions)]
      .flat()
      .map((row) => (row + d) % d);
    if (rows.length === 0 || new Set(rows).size < rows.length) {
      throw call.error(
        `dimensions must name at least one, and none twice, but is ${show(dimensions)}`,
      );
    }
    const data = new Float64Array(rows.length * n);
    rows.forEach((row, i) => data.set(this.dataset.data.subarray(row * n, (row + 1) * n), i * n));
    return new GaussianKde(
      call,
      new NDArray(data, [rows.length, n] as const),
      this.weights,
      this.factor,
    );
  }

  toString(): string {
    return `GaussianKde { d: ${this.d}, n: ${this.n}, factor: ${formatNumber(this.factor)} }`;
  }

  #at<Result>(method: string, points: unknown, scale: 'linear' | 'log'): Result {
    const call = new Call(`gaussianKde.${method}`);
    const { d } = this;
    const input = toInput(call, 'points', points);
    const { shape } = input;
    const fits =
      shape.length === 2 ? shape[0] === d : shape.length < 2 && (d === 1 || shape[0] === d);
    if (!fits) {
      throw call.error(
        `points must have shape [${d}, count], a column for each point, but has shape ${showShape(shape)}`,
      );
    }
    return tidyFor([input], () =>
      publish(this.#mixture.at(call, reshape(input, [d, sizeOf(shape) / d]), scale)),
    ) as Result;
  }

  /** This density at `points` after convolution with a normal one. */
  #smoothed(call: Call, covariance: ScaledCovariance, points: HostArray): Float64Array {
    const sum = this.#kernel.plus(covariance);
    return (
      new Mixture(call, this.dataset, this.weights.data, sum).at(
        call,
        points,
        'linear',
      ) as HostArray
    ).data;
  }
}

/**
 * A kernel density estimate: a smooth histogram, with a normal density at each observation whose
 * covariance is that of the data times `factor²`. `dataset` is a vector, or a matrix with a row for
 * each dimension. It is copied to the host; the density at a tensor of points is computed on the device.
 *
 * @example
 * ```ts
 * const kde = stats.gaussianKde([-1, 0, 1], { bwMethod: 1 });
 * kde.evaluate([0]); // [0.2943]
 * kde.integrateBox1d(0, Infinity); // 0.5
 * ```
 */
export function gaussianKde(dataset: Data, options?: GaussianKdeOptions): GaussianKde {
  const call = new Call('gaussianKde');
  const { bwMethod, ...settings } = readOptions(call, options, {
    bwMethod: bandwidthRule(),
    weights: optionalArray(),
    nanPolicy: oneOf(['raise', 'omit']).or('raise'),
    mask: optionalArray(),
  });
  const { observations, weights } = readObservations(call, dataset, settings);
  return new GaussianKde(call, observations, weights, bwMethod);
}
