import { mapElements } from '#core/elementwise.js';
import type { Data, Elementwise, Together } from '#core/types.js';
import * as formulas from './formulas.js';
import * as scalars from './scalar/index.js';

/**
 * The logistic function `1 / (1 + exp(-x))`, which turns log-odds into a probability.
 *
 * @example
 * ```ts
 * special.expit(2); // 0.880797
 * ```
 */
export function expit<X extends Data>(x: X): Elementwise<X> {
  return mapElements('expit', { x }, { scalar: scalars.expit, formula: formulas.expit });
}

/**
 * The logarithm of `expit(x)`, also where that underflows or rounds to 1.
 *
 * @example
 * ```ts
 * special.logExpit(40); // -4.24835e-18
 * ```
 */
export function logExpit<X extends Data>(x: X): Elementwise<X> {
  return mapElements('logExpit', { x }, { scalar: scalars.logExpit, formula: formulas.logExpit });
}

/**
 * The log-odds `log(p / (1 - p))`, the inverse of `expit`.
 *
 * @example
 * ```ts
 * special.logit(0.75); // 1.09861
 * ```
 */
export function logit<P extends Data>(p: P): Elementwise<P> {
  return mapElements('logit', { p }, { scalar: scalars.logit, formula: formulas.logit });
}

/**
 * `x log y`, but 0 where `x` is 0, as entropies and likelihoods need.
 *
 * @example
 * ```ts
 * special.xlogy(2, 3); // 2.19722
 * ```
 */
export function xlogy<X extends Data, Y extends Data>(x: X, y: Y): Elementwise<Together<X, Y>> {
  return mapElements('xlogy', { x, y }, { scalar: scalars.xlogy, formula: formulas.xlogy });
}

/**
 * `x log(1 + y)`, accurate for small `y`, and 0 where `x` is 0.
 *
 * @example
 * ```ts
 * special.xlog1py(2, 1e-20); // 2e-20
 * ```
 */
export function xlog1py<X extends Data, Y extends Data>(x: X, y: Y): Elementwise<Together<X, Y>> {
  return mapElements('xlog1py', { x, y }, { scalar: scalars.xlog1py, formula: formulas.xlog1py });
}
