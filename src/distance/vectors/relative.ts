// Distances between the directions or the proportions of vectors.
import { Call } from '#core/call.js';
import { boolean, nullable, number, optionalArray, readOptions } from '#core/options.js';
import { sliceSchema } from '#core/slicing.js';
import type { Axis, Data, Exactly, None, Reduced, Together } from '#core/types.js';
import * as formulas from '../formulas/relative.js';
import {
  measureVectors,
  VectorPairs,
  weightedDistance,
  type Distance,
  type WeightOptions,
} from './measure.js';

export interface CorrelationOptions extends WeightOptions {
  /** Whether to subtract each vector's mean, as by default. Without that, this is {@link cosine}. */
  centered?: boolean;
}

export interface JensenShannonOptions {
  /** Of the logarithm; e by default. With 2, the distance is at most 1. */
  base?: number | null;
  /** The axis that each distribution runs along; 0 by default. */
  axis?: Axis;
  /** Keep that axis, with length 1. */
  keepdims?: boolean;
}

/**
 * The Bray-Curtis dissimilarity of two sets of counts, `Σ w |u - v| / Σ w |u + v|`.
 *
 * @example
 * ```ts
 * distance.braycurtis([1, 3], [2, 4]); // 0.2
 * ```
 */
export function braycurtis<U extends Data, V extends Data, const O extends WeightOptions = None>(
  u: U,
  v: V,
  options?: Exactly<O, WeightOptions>,
): Distance<Together<U, V>, O> {
  return weightedDistance('braycurtis', u, v, options, formulas.braycurtis);
}

/**
 * The sum of the relative differences, `Σ w |u - v| / (|u| + |v|)`. A coordinate that is zero in
 * both vectors adds nothing.
 *
 * @example
 * ```ts
 * distance.canberra([1, 0, 2], [3, 0, 0]); // 1.5
 * ```
 */
export function canberra<U extends Data, V extends Data, const O extends WeightOptions = None>(
  u: U,
  v: V,
  options?: Exactly<O, WeightOptions>,
): Distance<Together<U, V>, O> {
  return weightedDistance('canberra', u, v, options, formulas.canberra);
}

/**
 * One minus the cosine of the angle between two vectors, `1 - u·v / (|u| |v|)`; NaN if either is
 * zero.
 *
 * @example
 * ```ts
 * distance.cosine([1, 0], [3, 4]); // 0.4
 * ```
 */
export function cosine<U extends Data, V extends Data, const O extends WeightOptions = None>(
  u: U,
  v: V,
  options?: Exactly<O, WeightOptions>,
): Distance<Together<U, V>, O> {
  return weightedDistance('cosine', u, v, options, formulas.cosine);
}

/**
 * One minus Pearson's correlation of two vectors; NaN if either is constant.
 *
 * @example
 * ```ts
 * distance.correlation([1, 2, 3], [1, 3, 2]); // 0.5
 * ```
 */
export function correlation<
  U extends Data,
  V extends Data,
  const O extends CorrelationOptions = None,
>(u: U, v: V, options?: Exactly<O, CorrelationOptions>): Distance<Together<U, V>, O> {
  const call = new Call('correlation');
  const settings = readOptions(call, options, { w: optionalArray(), centered: boolean().or(true) });
  const define = settings.centered ? formulas.correlation : formulas.cosine;
  return measureVectors(call, { u, v }, define, settings);
}

/**
 * The distance between two distributions, `√((KL(p, m) + KL(q, m)) / 2)`, where `m` is their mean
 * and `KL` the Kullback-Leibler divergence. `p` and `q` are first scaled to sum to 1.
 *
 * @example
 * ```ts
 * distance.jensenshannon([1, 0], [0, 1], { base: 2 }); // 1
 * ```
 */
export function jensenshannon<
  P extends Data,
  Q extends Data,
  const O extends JensenShannonOptions = None,
>(p: P, q: Q, options?: Exactly<O, JensenShannonOptions>): Reduced<Together<P, Q>, O> {
  const call = new Call('jensenshannon');
  const settings = readOptions(call, options, {
    base: nullable(number().where('a number above 1', (base) => base > 1)).or(null),
    axis: sliceSchema().axis,
    keepdims: boolean().or(false),
  });
  const pairs = new VectorPairs(call, { p, q }, settings);
  const distance = pairs.distance({ ...formulas.jensenshannon(), prepare: formulas.toProportions });
  return pairs.compute(distance.div(Math.sqrt(Math.log(settings.base ?? Math.E))));
}
