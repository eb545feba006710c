import { Call } from '#core/call.js';
import { evaluate, pathOf } from '#core/evaluate.js';
import { toInput } from '#core/input.js';
import { tidyFor } from '#core/kernel.js';
import { optionalArray, readOptions } from '#core/options.js';
import { lastAxisRows } from '#core/rearrange.js';
import { euclideanNorm, unitOf } from '#core/scaling.js';
import { sizeOf } from '#core/shape.js';
import type { Data, Exactly, None, Together } from '#core/types.js';
import { timesTransposed } from '../../linalg/products.js';
import { checkParameter, orderRule } from '../arguments.js';
import * as formulas from '../formulas/norms.js';
import {
  measureVectors,
  VectorPairs,
  weightedDistance,
  type Distance,
  type WeightOptions,
} from './measure.js';

export interface MinkowskiOptions extends WeightOptions {
  /** The order of the norm: above 0, and possibly Infinity; 2 by default. */
  p?: number;
}

/**
 * The straight-line distance, `√(Σ w (u - v)²)`.
 *
 * @example
 * ```ts
 * distance.euclidean([0, 0], [3, 4]); // 5
 * distance.euclidean([0, 0], [[3, 4], [5, 12]]); // [5, 13]
 * ```
 */
export function euclidean<U extends Data, V extends Data, const O extends WeightOptions = None>(
  u: U,
  v: V,
  options?: Exactly<O, WeightOptions>,
): Distance<Together<U, V>, O> {
  return weightedDistance('euclidean', u, v, options, formulas.euclidean);
}

/**
 * The square of the straight-line distance, `Σ w (u - v)²`.
 *
 * @example
 * ```ts
 * distance.sqeuclidean([0, 0], [3, 4]); // 25
 * ```
 */
export function sqeuclidean<U extends Data, V extends Data, const O extends WeightOptions = None>(
  u: U,
  v: V,
  options?: Exactly<O, WeightOptions>,
): Distance<Together<U, V>, O> {
  return weightedDistance('sqeuclidean', u, v, options, formulas.sqeuclidean);
}

/**
 * The Manhattan distance, `Σ w |u - v|`.
 *
 * @example
 * ```ts
 * distance.cityblock([0, 0], [3, 4], { w: [2, 1] }); // 10
 * ```
 */
export function cityblock<U extends Data, V extends Data, const O extends WeightOptions = None>(
  u: U,
  v: V,
  options?: Exactly<O, WeightOptions>,
): Distance<Together<U, V>, O> {
  return weightedDistance('cityblock', u, v, options, formulas.cityblock);
}

/**
 * The greatest difference in any coordinate, `max |u - v|`. Coordinates with a weight of zero or a
 * NaN are left out.
 *
 * @example
 * ```ts
 * distance.chebyshev([0, 0], [3, 4]); // 4
 * ```
 */
export function chebyshev<U extends Data, V extends Data, const O extends WeightOptions = None>(
  u: U,
  v: V,
  options?: Exactly<O, WeightOptions>,
): Distance<Together<U, V>, O> {
  return weightedDistance('chebyshev', u, v, options, formulas.chebyshev);
}

/**
 * The distance in the `p`-norm, `(Σ w |u - v|^p)^(1/p)`.
 *
 * @example
 * ```ts
 * distance.minkowski([0, 0], [3, 4], { p: 3 }); // 4.498
 * ```
 */
export function minkowski<U extends Data, V extends Data, const O extends MinkowskiOptions = None>(
  u: U,
  v: V,
  options?: Exactly<O, MinkowskiOptions>,
): Distance<Together<U, V>, O> {
  const call = new Call('minkowski');
  const settings = readOptions(call, options, { p: orderRule().or(2), w: optionalArray() });
  return measureVectors(call, { u, v }, formulas.minkowski, settings);
}

/**
 * The weighted distance of older SciPy, `(Σ |w (u - v)|^p)^(1/p)`: {@link minkowski} with the
 * weights `w^p`.
 *
 * @example
 * ```ts
 * distance.wminkowski([0, 0], [3, 4], 2, [2, 2]); // 10
 * ```
 */
export function wminkowski<U extends Data, V extends Data, W extends Data>(
  u: U,
  v: V,
  p: number,
  w: W,
): Distance<Together<U, V>, { w: W }> {
  const call = new Call('wminkowski');
  const settings = { p: orderRule().read(call, 'p', p), w: toInput(call, 'w', w) };
  return measureVectors(call, { u, v }, formulas.wminkowski, settings);
}

/**
 * The Euclidean distance in units of each coordinate's standard deviation, `√(Σ (u - v)² / V)`,
 * for the variances `V`.
 *
 * @example
 * ```ts
 * distance.seuclidean([0, 0], [3, 4], [9, 2]); // 3
 * ```
 */
export function seuclidean<A extends Data, B extends Data, C extends Data>(
  u: A,
  v: B,
  V: C,
): Distance<Together<A, B>, { V: C }> {
  const call = new Call('seuclidean');
  const pairs = new VectorPairs(call, { u, v });
  const variances = checkParameter(call, 'V', toInput(call, 'V', V), pairs.dims);
  const scores = pairs.u.sub(pairs.v).div(lastAxisRows(variances).sqrt());
  return pairs.compute(euclideanNorm(scores), pathOf([...pairs.inputs, variances]));
}

/**
 * The distance that allows for the scales of the coordinates and the correlations between them,
 * `√((u - v)ᵀ VI (u - v))`, for the inverse covariance matrix `VI`.
 *
 * @example
 * ```ts
 * distance.mahalanobis([0, 0], [1, 2], [[1, 0.5], [0.5, 1.5]]); // 3
 * ```
 */
export function mahalanobis<A extends Data, B extends Data, C extends Data>(
  u: A,
  v: B,
  VI: C,
): Distance<Together<A, B>, { VI: C }> {
  const call = new Call('mahalanobis');
  const pairs = new VectorPairs(call, { u, v });
  const matrix = checkParameter(call, 'VI', toInput(call, 'VI', VI), pairs.dims);
  const inputs = [...pairs.inputs, matrix];
  const path = pathOf(inputs);
  return tidyFor(inputs, () => {
    const count = sizeOf(pairs.shape);
    const gaps = pairs.u.sub(pairs.v);
    const unit = unitOf(gaps.abs().max());
    const target = { expr: gaps.div(unit), shape: [count, pairs.dims] };
    const [differences] = evaluate(call, path, count, [target]);
    const mapped = timesTransposed(call, differences, matrix);
    const form = lastAxisRows(differences).mul(lastAxisRows(mapped)).sum();
    return pairs.compute(form.sqrt().mul(unit), path);
  });
}
