import { mapElements } from '#core/elementwise.js';
import type { Data, Elementwise, Together } from '#core/types.js';
import * as scalars from './scalar/index.js';
import { asTail } from './tail-table.js';

/**
 * The regularised lower incomplete gamma function: the probability that a gamma variable of shape
 * `a` is at most `x`. Tensors are read back and computed on the host.
 *
 * @example
 * ```ts
 * special.gammainc(3, 2); // 0.323324
 * ```
 */
export function gammainc<A extends Data, X extends Data>(a: A, x: X): Elementwise<Together<A, X>> {
  return mapElements('gammainc', { a, x }, asTail(scalars.gammainc));
}

/**
 * The regularised upper incomplete gamma function, `1 - gammainc(a, x)`, accurate far into the
 * tail. Tensors are read back and computed on the host.
 *
 * @example
 * ```ts
 * special.gammaincc(3, 200); // 2.79561e-83
 * ```
 */
export function gammaincc<A extends Data, X extends Data>(a: A, x: X): Elementwise<Together<A, X>> {
  return mapElements('gammaincc', { a, x }, asTail(scalars.gammaincc));
}

/**
 * The `x` for which `gammainc(a, x) = y`. Tensors are read back and computed on the host.
 *
 * @example
 * ```ts
 * special.gammaincinv(3, 0.5); // 2.67406
 * ```
 */
export function gammaincinv<A extends Data, Y extends Data>(
  a: A,
  y: Y,
): Elementwise<Together<A, Y>> {
  return mapElements('gammaincinv', { a, y }, { scalar: scalars.gammaincinv });
}

/**
 * The `x` for which `gammaincc(a, x) = y`. Tensors are read back and computed on the host.
 *
 * @example
 * ```ts
 * special.gammainccinv(3, 1e-50); // 124.094
 * ```
 */
export function gammainccinv<A extends Data, Y extends Data>(
  a: A,
  y: Y,
): Elementwise<Together<A, Y>> {
  return mapElements('gammainccinv', { a, y }, { scalar: scalars.gammainccinv });
}

/**
 * The regularised incomplete beta function: the probability that a beta variable of shapes `a` and
 * `b` is at most `x`. Tensors are read back and computed on the host.
 *
 * @example
 * ```ts
 * special.betainc(2, 3, 0.4); // 0.5248
 * ```
 */
export function betainc<A extends Data, B extends Data, X extends Data>(
  a: A,
  b: B,
  x: X,
): Elementwise<Together<A, B, X>> {
  return mapElements('betainc', { a, b, x }, asTail(scalars.betainc));
}

/**
 * The complement `1 - betainc(a, b, x)`, accurate far into the tail. Tensors are read back and
 * computed on the host.
 *
 * @example
 * ```ts
 * special.betaincc(2, 300, 0.4); // 3.37412e-65
 * ```
 */
export function betaincc<A extends Data, B extends Data, X extends Data>(
  a: A,
  b: B,
  x: X,
): Elementwise<Together<A, B, X>> {
  return mapElements('betaincc', { a, b, x }, asTail(scalars.betaincc));
}

/**
 * The `x` for which `betainc(a, b, x) = y`. Tensors are read back and computed on the host.
 *
 * @example
 * ```ts
 * special.betaincinv(2, 3, 0.5); // 0.385728
 * ```
 */
export function betaincinv<A extends Data, B extends Data, Y extends Data>(
  a: A,
  b: B,
  y: Y,
): Elementwise<Together<A, B, Y>> {
  return mapElements('betaincinv', { a, b, y }, { scalar: scalars.betaincinv });
}

/**
 * The `x` for which `betaincc(a, b, x) = y`. Tensors are read back and computed on the host.
 *
 * @example
 * ```ts
 * special.betainccinv(2, 300, 1e-20); // 0.15324
 * ```
 */
export function betainccinv<A extends Data, B extends Data, Y extends Data>(
  a: A,
  b: B,
  y: Y,
): Elementwise<Together<A, B, Y>> {
  return mapElements('betainccinv', { a, b, y }, { scalar: scalars.betainccinv });
}
