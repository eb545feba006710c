import type { Expr, Term } from '#kernels/formula/expr.js';
import type { Observations, WeightedPoints } from './observations.js';
import type { ParameterRange } from './ranges.js';

/** A function of a point or a probability, and then of the shape parameters in their order. */
export type DistributionFunction = (x: number, ...shapes: number[]) => number;

/** The first four moments as `stats` gives them. `kurtosis` is the excess over the normal's 3. */
export interface DistributionMoments<Value = number> {
  mean: Value;
  variance: Value;
  skewness: Value;
  kurtosis: Value;
}

/** The seeded random numbers that `draw` works from. */
export interface RandomSource {
  /** Uniform on the open interval (0, 1). */
  uniform(): number;
  /** Standard normal. */
  normal(): number;
}

/**
 * A distribution with `loc` 0 and `scale` 1. Whatever is left out is derived from the rest. The
 * functions are only called within the support, and with valid shapes.
 */
export interface DistributionDefinition<Shape extends string = string> {
  /** For error messages and printing. */
  readonly name?: string;
  /** The shape parameters in their order, each with its range. */
  readonly shapes?: Readonly<Record<Shape, ParameterRange>>;
  /** The least and the greatest value: by default all numbers, or the integers from 0. */
  readonly support?:
    readonly [number, number] | ((...shapes: number[]) => readonly [number, number]);
  readonly cdf?: DistributionFunction;
  readonly sf?: DistributionFunction;
  readonly logcdf?: DistributionFunction;
  readonly logsf?: DistributionFunction;
  readonly ppf?: DistributionFunction;
  readonly isf?: DistributionFunction;
  /** Those of the first four moments that are known. */
  readonly moments?: (...shapes: number[]) => Partial<DistributionMoments>;
  /** The mean of `X ** order`, where it is known. */
  readonly moment?: (order: number, ...shapes: number[]) => number | undefined;
  readonly entropy?: (...shapes: number[]) => number;
  /** Places that integration must not miss: narrow peaks, jumps and corners of the density. */
  readonly points?: (...shapes: number[]) => readonly number[];
  /** One random value. */
  readonly draw?: (random: RandomSource, ...shapes: number[]) => number;
}

/** The functions of a point or a probability. For a discrete distribution, `pdf` is the mass. */
export type Curve = 'pdf' | 'logpdf' | 'cdf' | 'sf' | 'logcdf' | 'logsf' | 'ppf' | 'isf';

export type Formula = (x: Expr, ...shapes: Expr[]) => Expr;

/** Closed forms, which serve tensors, host arrays and numbers alike. */
export interface Formulas extends Partial<Record<Curve, Formula>> {
  readonly support?: (...shapes: Expr[]) => readonly [Term, Term];
}

/** Values for some of a distribution's parameters, by name. */
export type Estimates = Readonly<Partial<Record<string, number>>>;

/** Moments and entropy that are integrated about a point in the bulk of a distribution. */
export interface CentredMoments {
  summary(name: keyof DistributionMoments): number;
  /** The mean of `loc + scale X`. */
  movedMean(loc: number, scale: number): number;
  /** The mean of `(loc + scale X) ** order`. */
  movedMoment(order: number, loc: number, scale: number): number;
  entropy(): number;
}

/** What the library's own distributions may give as well. */
export interface Definition<Shape extends string = string> extends DistributionDefinition<Shape> {
  readonly name: string;
  readonly pdf?: DistributionFunction;
  readonly logpdf?: DistributionFunction;
  readonly formulas?: Formulas;
  /** About zero, so that the upper tail follows from the lower. */
  readonly symmetric?: boolean;
  /** For moments and entropy, where the floats of `x` may be too coarse for the density. */
  readonly centred?: (...shapes: number[]) => CentredMoments | undefined;
  /** The mean less 1, for a family that closes in on 1. */
  readonly meanAboveOne?: (...shapes: number[]) => number;
  /** The most likely shapes at a `loc` and `scale`, where corners would trap a search for them. */
  readonly bestShapes?: (sample: WeightedPoints, loc: number, scale: number) => number[];
  /** The maximum-likelihood estimates that need no search, given the `fixed` parameters. */
  readonly estimate?: (data: Observations, fixed: Estimates) => Estimates;
}
