import type { NDArray } from '#core/ndarray.js';
import type { ByPath, Data, Elementwise, Exactly, None, OptionOr, Together } from '#core/types.js';
import type { DistributionMoments } from './generic/definition.js';

/** A distribution is that of `loc + scale · X`, where `X` has its standard form. */
export interface LocScaleOptions {
  /** 0 by default. */
  loc?: Data;
  /** Positive; 1 by default. */
  scale?: Data;
}

export interface LocOptions {
  /** Added to every value; 0 by default. */
  loc?: Data;
}

export interface RvsOptions {
  /** The shape of the result, which the parameters must broadcast to; theirs by default. */
  size?: number | readonly number[] | null;
  /** The same seed gives the same draws. */
  seed?: number;
}

export interface ExpectOptions {
  /** The least value that counts; the start of the support by default. */
  lb?: number | null;
  /** The greatest value that counts; the end of the support by default. */
  ub?: number | null;
  /** Divide by the probability of lying from `lb` to `ub`. */
  conditional?: boolean;
}

export interface DistributionStatsOptions {
  /** The initials of the fields to compute, `'mvsk'` by default. The others are NaN. */
  moments?: string;
}

export interface DistributionBounds<Value = number> {
  low: Value;
  high: Value;
}

type Draws<Parameters, Size> = Size extends number
  ? ByPath<Parameters, NDArray<1>>
  : Size extends readonly []
    ? Elementwise<Parameters>
    : Size extends readonly number[]
      ? ByPath<Parameters, NDArray<Size['length']>>
      : Elementwise<Parameters>;

/** A function of one array that broadcasts with the parameters. It may be passed around unbound. */
export type DistributionMethod<Parameters> = <X extends Data>(
  x: X,
) => Elementwise<Together<X, Parameters>>;

/**
 * A distribution with its parameters set; `Parameters` is the union of their types. A tensor among
 * them, or as an argument, gives tensors. Each distribution says which functions run on the device.
 * The moments, `entropy`, `support` and `rvs` are computed on the host, which reads back shapes that
 * are tensors; `moment` and `expect` also read back `loc` and `scale`.
 */
export interface Distribution<Parameters = number> {
  /** The probability of a value up to and including `x`. */
  readonly cdf: DistributionMethod<Parameters>;
  /** The probability of a value above `x`, computed directly so that small values keep their digits. */
  readonly sf: DistributionMethod<Parameters>;
  /** The logarithm of `cdf`, finite even where that underflows. */
  readonly logcdf: DistributionMethod<Parameters>;
  /** The logarithm of `sf`, finite even where that underflows. */
  readonly logsf: DistributionMethod<Parameters>;
  /** The quantile: the least value whose `cdf` reaches the given probability. */
  readonly ppf: DistributionMethod<Parameters>;
  /** The least value whose `sf` is down to the given probability. */
  readonly isf: DistributionMethod<Parameters>;
  /** Random values. */
  rvs<const O extends RvsOptions = None>(
    options?: Exactly<O, RvsOptions>,
  ): Draws<Parameters, OptionOr<O, 'size', null>>;
  mean(): Elementwise<Parameters>;
  variance(): Elementwise<Parameters>;
  /** The standard deviation. */
  std(): Elementwise<Parameters>;
  median(): Elementwise<Parameters>;
  /** The mean, variance, skewness and excess kurtosis. */
  stats(options?: DistributionStatsOptions): DistributionMoments<Elementwise<Parameters>>;
  /** The mean of `X ** order`. */
  moment(order: number): Elementwise<Parameters>;
  /** In nats; the differential entropy if the distribution is continuous. */
  entropy(): Elementwise<Parameters>;
  /** The range that holds `confidence` of the probability, with equal tails outside it. */
  interval<X extends Data>(confidence: X): DistributionBounds<Elementwise<Together<X, Parameters>>>;
  /** The least and the greatest possible value. */
  support(): DistributionBounds<Elementwise<Parameters>>;
  /** The mean of `func(X)`, by quadrature or summation; that of `X` without `func`. */
  expect(func: (x: number) => number | boolean, options?: ExpectOptions): Elementwise<Parameters>;
  expect(
    options?: ExpectOptions & { func?: (x: number) => number | boolean },
  ): Elementwise<Parameters>;
  /** The name and the parameters. */
  toString(): string;
}

export interface ContinuousDistribution<Parameters = number> extends Distribution<Parameters> {
  /** The probability density. */
  readonly pdf: DistributionMethod<Parameters>;
  readonly logpdf: DistributionMethod<Parameters>;
}

export interface DiscreteDistribution<Parameters = number> extends Distribution<Parameters> {
  /** The probability of exactly the given value. */
  readonly pmf: DistributionMethod<Parameters>;
  readonly logpmf: DistributionMethod<Parameters>;
}

/**
 * `f` before a parameter's name, or before a shape's position, holds it fixed: `floc`, `fdf`, `f0`.
 * The name alone gives the search a value to start from.
 */
export type FitOptions<Name extends string = string> = {
  [Key in Name | `f${Name}` | `f${number}`]?: number;
};

/** Every parameter by name, the fixed ones included. */
export type FitResult<Name extends string = string> = Record<Name, number>;

export interface Fittable<Name extends string> {
  /**
   * The parameters under which `data` is most likely. It is computed on the host, over all entries.
   * A discrete distribution's `loc` stays at `floc`, which is 0 by default.
   */
  fit(data: Data, options?: FitOptions<Name>): FitResult<Name>;
}

type FrozenAs<Allowed, Parameters> = 'scale' extends keyof Allowed
  ? ContinuousDistribution<Parameters>
  : DiscreteDistribution<Parameters>;

type Made<Allowed, Shapes, Options> = FrozenAs<
  Allowed,
  Together<Shapes, OptionOr<Options, 'loc', never>, OptionOr<Options, 'scale', never>>
>;

interface Freezers<Allowed> {
  0: <O extends Allowed | None = None>(options?: Exactly<O, Allowed>) => Made<Allowed, never, O>;
  1: <A extends Data, O extends Allowed | None = None>(
    shape: A,
    options?: Exactly<O, Allowed>,
  ) => Made<Allowed, A, O>;
  2: <A extends Data, B extends Data, O extends Allowed | None = None>(
    first: A,
    second: B,
    options?: Exactly<O, Allowed>,
  ) => Made<Allowed, Together<A, B>, O>;
  3: <A extends Data, B extends Data, C extends Data, O extends Allowed | None = None>(
    first: A,
    second: B,
    third: C,
    options?: Exactly<O, Allowed>,
  ) => Made<Allowed, Together<A, B, C>, O>;
}

type Freezer<Count, Allowed> = Count extends keyof Freezers<Allowed>
  ? Freezers<Allowed>[Count]
  : <Args extends (Data | Allowed)[]>(
      ...shapesThenOptions: Args
    ) => Made<Allowed, Extract<Args[number], Data>, Exclude<Args[number], Data>>;

/** Takes the shapes and then `{ loc, scale }`, and gives the distribution. */
export type ContinuousFamily<Shapes extends readonly string[] = string[]> = Freezer<
  Shapes['length'],
  LocScaleOptions
> &
  Fittable<Shapes[number] | 'loc' | 'scale'>;

/** Takes the shapes and then `{ loc }`, and gives the distribution. */
export type DiscreteFamily<Shapes extends readonly string[] = string[]> = Freezer<
  Shapes['length'],
  LocOptions
> &
  Fittable<Shapes[number] | 'loc'>;
