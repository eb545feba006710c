import { mapElements } from '#core/elementwise.js';
import type { Data, Elementwise } from '#core/types.js';
import * as formulas from './formulas.js';
import * as precise from './precise.js';
import * as scalars from './scalar/index.js';

/**
 * The error function, `2/√π` times the integral of `exp(-t²)` from 0 to `x`.
 *
 * @example
 * ```ts
 * special.erf(1); // 0.842701
 * ```
 */
export function erf<X extends Data>(x: X): Elementwise<X> {
  return mapElements(
    'erf',
    { x },
    { scalar: scalars.erf, formula: formulas.erf, precise: precise.erf },
  );
}

/**
 * The complement of the error function, `1 - erf(x)`, accurate far into the tail.
 *
 * @example
 * ```ts
 * special.erfc(10); // 2.08849e-45
 * ```
 */
export function erfc<X extends Data>(x: X): Elementwise<X> {
  return mapElements(
    'erfc',
    { x },
    { scalar: scalars.erfc, formula: formulas.erfc, precise: precise.erfc },
  );
}

/**
 * The scaled complement `exp(x²) erfc(x)`, which does not underflow for large `x`. Tensors are read
 * back and computed on the host.
 *
 * @example
 * ```ts
 * special.erfcx(100); // 0.00564161
 * ```
 */
export function erfcx<X extends Data>(x: X): Elementwise<X> {
  return mapElements('erfcx', { x }, { scalar: scalars.erfcx });
}

/**
 * The `x` for which `erf(x) = y`, for `y` from -1 to 1.
 *
 * @example
 * ```ts
 * special.erfinv(0.5); // 0.476936
 * ```
 */
export function erfinv<Y extends Data>(y: Y): Elementwise<Y> {
  return mapElements('erfinv', { y }, { scalar: scalars.erfinv, formula: formulas.erfinv });
}

/**
 * The `x` for which `erfc(x) = y`, for `y` from 0 to 2.
 *
 * @example
 * ```ts
 * special.erfcinv(1e-100); // 15.0656
 * ```
 */
export function erfcinv<Y extends Data>(y: Y): Elementwise<Y> {
  return mapElements('erfcinv', { y }, { scalar: scalars.erfcinv, formula: formulas.erfcinv });
}

/**
 * The probability that a standard normal variable is at most `x`, `erfc(-x/√2) / 2`.
 *
 * @example
 * ```ts
 * special.ndtr(1.96); // 0.975002
 * ```
 */
export function ndtr<X extends Data>(x: X): Elementwise<X> {
  return mapElements(
    'ndtr',
    { x },
    { scalar: scalars.ndtr, formula: formulas.ndtr, precise: precise.ndtr },
  );
}

/**
 * The logarithm of `ndtr(x)`, also where that underflows or rounds to 1.
 *
 * @example
 * ```ts
 * special.logNdtr(-60); // -1805.01
 * ```
 */
export function logNdtr<X extends Data>(x: X): Elementwise<X> {
  return mapElements(
    'logNdtr',
    { x },
    { scalar: scalars.logNdtr, formula: formulas.logNdtr, precise: precise.logNdtr },
  );
}

/**
 * The quantile of the standard normal distribution: the `x` for which `ndtr(x) = p`.
 *
 * @example
 * ```ts
 * special.ndtri(0.975); // 1.95996
 * ```
 */
export function ndtri<P extends Data>(p: P): Elementwise<P> {
  return mapElements('ndtri', { p }, { scalar: scalars.ndtri, formula: formulas.ndtri });
}

/**
 * The normal quantile of a log-probability: the `x` for which `logNdtr(x) = y`. Tensors are read
 * back and computed on the host.
 *
 * @example
 * ```ts
 * special.ndtriExp(-1000); // -44.6157
 * ```
 */
export function ndtriExp<Y extends Data>(y: Y): Elementwise<Y> {
  return mapElements('ndtriExp', { y }, { scalar: scalars.ndtriExp });
}
