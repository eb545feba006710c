// Dissimilarities between boolean vectors. Except in hamming, any value but zero is true.
import type { Data, Exactly, None, Together } from '#core/types.js';
import * as formulas from '../formulas/boolean.js';
import { weightedDistance, type Distance, type WeightOptions } from './measure.js';

/**
 * The Dice dissimilarity of two sets, `D / (D + 2 T)`, where `D` coordinates differ and `T` are
 * true in both. It is one minus the F1 score.
 *
 * @example
 * ```ts
 * distance.dice([1, 1, 0, 0, 1], [1, 0, 1, 0, 1]); // 0.3333
 * ```
 */
export function dice<U extends Data, V extends Data, const O extends WeightOptions = None>(
  u: U,
  v: V,
  options?: Exactly<O, WeightOptions>,
): Distance<Together<U, V>, O> {
  return weightedDistance('dice', u, v, options, formulas.dice);
}

/**
 * The share of the coordinates at which two vectors differ. They may hold any values.
 *
 * @example
 * ```ts
 * distance.hamming([1, 1, 0, 0, 1], [1, 0, 1, 0, 1]); // 0.4
 * ```
 */
export function hamming<U extends Data, V extends Data, const O extends WeightOptions = None>(
  u: U,
  v: V,
  options?: Exactly<O, WeightOptions>,
): Distance<Together<U, V>, O> {
  return weightedDistance('hamming', u, v, options, formulas.hamming);
}

/**
 * The share of the union of two sets that is not in their intersection; 0 for two empty sets.
 *
 * @example
 * ```ts
 * distance.jaccard([1, 1, 0, 0, 1], [1, 0, 1, 0, 1]); // 0.5
 * ```
 */
export function jaccard<U extends Data, V extends Data, const O extends WeightOptions = None>(
  u: U,
  v: V,
  options?: Exactly<O, WeightOptions>,
): Distance<Together<U, V>, O> {
  return weightedDistance('jaccard', u, v, options, formulas.jaccard);
}

/**
 * Kulczynski's first coefficient, `T / D`, where `D` coordinates differ and `T` are true in both.
 * It is a similarity: equal vectors give Infinity.
 *
 * @example
 * ```ts
 * distance.kulczynski1([1, 1, 0, 0, 1], [1, 0, 1, 0, 1]); // 1
 * ```
 */
export function kulczynski1<U extends Data, V extends Data, const O extends WeightOptions = None>(
  u: U,
  v: V,
  options?: Exactly<O, WeightOptions>,
): Distance<Together<U, V>, O> {
  return weightedDistance('kulczynski1', u, v, options, formulas.kulczynski1);
}

/**
 * The Kulsinski dissimilarity of older SciPy, `(n + D - T) / (n + D)`, where `D` of `n`
 * coordinates differ and `T` are true in both.
 *
 * @example
 * ```ts
 * distance.kulsinski([1, 1, 0, 0, 1], [1, 0, 1, 0, 1]); // 0.7143
 * ```
 */
export function kulsinski<U extends Data, V extends Data, const O extends WeightOptions = None>(
  u: U,
  v: V,
  options?: Exactly<O, WeightOptions>,
): Distance<Together<U, V>, O> {
  return weightedDistance('kulsinski', u, v, options, formulas.kulsinski);
}

/**
 * The simple matching dissimilarity: an older name for {@link hamming}.
 *
 * @example
 * ```ts
 * distance.matching([1, 1, 0, 0, 1], [1, 0, 1, 0, 1]); // 0.4
 * ```
 */
export function matching<U extends Data, V extends Data, const O extends WeightOptions = None>(
  u: U,
  v: V,
  options?: Exactly<O, WeightOptions>,
): Distance<Together<U, V>, O> {
  return weightedDistance('matching', u, v, options, formulas.hamming);
}

/**
 * The Rogers-Tanimoto dissimilarity, `2 D / (n + D)`, where `D` of `n` coordinates differ.
 *
 * @example
 * ```ts
 * distance.rogerstanimoto([1, 1, 0, 0, 1], [1, 0, 1, 0, 1]); // 0.5714
 * ```
 */
export function rogerstanimoto<
  U extends Data,
  V extends Data,
  const O extends WeightOptions = None,
>(u: U, v: V, options?: Exactly<O, WeightOptions>): Distance<Together<U, V>, O> {
  return weightedDistance('rogerstanimoto', u, v, options, formulas.rogerstanimoto);
}

/**
 * The Russell-Rao dissimilarity: the share of the coordinates that are not true in both vectors.
 *
 * @example
 * ```ts
 * distance.russellrao([1, 1, 0, 0, 1], [1, 0, 1, 0, 1]); // 0.6
 * ```
 */
export function russellrao<U extends Data, V extends Data, const O extends WeightOptions = None>(
  u: U,
  v: V,
  options?: Exactly<O, WeightOptions>,
): Distance<Together<U, V>, O> {
  return weightedDistance('russellrao', u, v, options, formulas.russellrao);
}

/**
 * The Sokal-Michener dissimilarity as older SciPy defines it, which equals {@link rogerstanimoto}.
 *
 * @example
 * ```ts
 * distance.sokalmichener([1, 1, 0, 0, 1], [1, 0, 1, 0, 1]); // 0.5714
 * ```
 */
export function sokalmichener<U extends Data, V extends Data, const O extends WeightOptions = None>(
  u: U,
  v: V,
  options?: Exactly<O, WeightOptions>,
): Distance<Together<U, V>, O> {
  return weightedDistance('sokalmichener', u, v, options, formulas.rogerstanimoto);
}

/**
 * The Sokal-Sneath dissimilarity, `2 D / (2 D + T)`, where `D` coordinates differ and `T` are true
 * in both.
 *
 * @example
 * ```ts
 * distance.sokalsneath([1, 1, 0, 0, 1], [1, 0, 1, 0, 1]); // 0.6667
 * ```
 */
export function sokalsneath<U extends Data, V extends Data, const O extends WeightOptions = None>(
  u: U,
  v: V,
  options?: Exactly<O, WeightOptions>,
): Distance<Together<U, V>, O> {
  return weightedDistance('sokalsneath', u, v, options, formulas.sokalsneath);
}

/**
 * One minus Yule's Q: `2 b c / (a d + b c)` for the two-by-two table `[[a, b], [c, d]]` of the
 * vectors, and 0 where `b c` is.
 *
 * @example
 * ```ts
 * distance.yule([1, 1, 0, 0, 1], [1, 0, 1, 0, 1]); // 0.6667
 * ```
 */
export function yule<U extends Data, V extends Data, const O extends WeightOptions = None>(
  u: U,
  v: V,
  options?: Exactly<O, WeightOptions>,
): Distance<Together<U, V>, O> {
  return weightedDistance('yule', u, v, options, formulas.yule);
}
