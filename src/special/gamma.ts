import { mapElements } from '#core/elementwise.js';
import type { Data, Elementwise, Together } from '#core/types.js';
import * as formulas from './formulas.js';
import * as scalars from './scalar/index.js';

/**
 * The gamma function, the integral of `t^(x-1) exp(-t)` over positive `t`, which extends `(x - 1)!`
 * to all real numbers. It is NaN at the negative integers. Tensors are read back and computed on
 * the host.
 *
 * @example
 * ```ts
 * special.gamma(4.5); // 11.6317
 * ```
 */
export function gamma<X extends Data>(x: X): Elementwise<X> {
  return mapElements('gamma', { x }, { scalar: scalars.gamma });
}

/**
 * `log |Γ(x)|`, for products and quotients of gamma functions that would overflow.
 *
 * @example
 * ```ts
 * special.gammaln(1000); // 5905.22
 * ```
 */
export function gammaln<X extends Data>(x: X): Elementwise<X> {
  return mapElements('gammaln', { x }, { scalar: scalars.gammaln, formula: formulas.gammaln });
}

/**
 * The digamma function, the derivative of `log Γ(x)`. Tensors are read back and computed on the
 * host.
 *
 * @example
 * ```ts
 * special.psi(1); // -0.577216
 * ```
 */
export function psi<X extends Data>(x: X): Elementwise<X> {
  return mapElements('psi', { x }, { scalar: scalars.psi });
}

/**
 * Another name for `psi`, the derivative of `log Γ(x)`. Tensors are read back and computed on the
 * host.
 *
 * @example
 * ```ts
 * special.digamma(10); // 2.25175
 * ```
 */
export function digamma<X extends Data>(x: X): Elementwise<X> {
  return mapElements('digamma', { x }, { scalar: scalars.psi });
}

/**
 * The `n`th derivative of `psi`; NaN unless `n` is a non-negative integer. Tensors are read back
 * and computed on the host.
 *
 * @example
 * ```ts
 * special.polygamma(1, 1); // 1.64493
 * ```
 */
export function polygamma<N extends Data, X extends Data>(n: N, x: X): Elementwise<Together<N, X>> {
  return mapElements('polygamma', { n, x }, { scalar: scalars.polygamma });
}

/**
 * The beta function, `Γ(a) Γ(b) / Γ(a + b)`. Tensors are read back and computed on the host.
 *
 * @example
 * ```ts
 * special.beta(2, 3); // 0.0833333
 * ```
 */
export function beta<A extends Data, B extends Data>(a: A, b: B): Elementwise<Together<A, B>> {
  return mapElements('beta', { a, b }, { scalar: scalars.beta });
}

/**
 * `log |B(a, b)|`, without the cancellation of three `gammaln`s for large arguments.
 *
 * @example
 * ```ts
 * special.betaln(500, 700); // -816.951
 * ```
 */
export function betaln<A extends Data, B extends Data>(a: A, b: B): Elementwise<Together<A, B>> {
  return mapElements('betaln', { a, b }, { scalar: scalars.betaln, formula: formulas.betaln });
}
