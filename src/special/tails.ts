import { mapElements } from '#core/elementwise.js';
import type { Data, Elementwise, Together } from '#core/types.js';
import * as scalars from './scalar/index.js';
import { asTail } from './tail-table.js';

/**
 * The probability that Student's t with `df` degrees of freedom is at most `t`. The upper tail is
 * `stdtr(df, -t)`. Tensors are read back and computed on the host.
 *
 * @example
 * ```ts
 * special.stdtr(10, -2.5); // 0.0157234
 * ```
 */
export function stdtr<Df extends Data, T extends Data>(df: Df, t: T): Elementwise<Together<Df, T>> {
  return mapElements('stdtr', { df, t }, asTail(scalars.stdtr));
}

/**
 * The `t` for which `stdtr(df, t) = p`. Tensors are read back and computed on the host.
 *
 * @example
 * ```ts
 * special.stdtrit(10, 0.975); // 2.22814
 * ```
 */
export function stdtrit<Df extends Data, P extends Data>(
  df: Df,
  p: P,
): Elementwise<Together<Df, P>> {
  return mapElements('stdtrit', { df, p }, { scalar: scalars.stdtrit });
}

/**
 * The probability that chi-squared with `df` degrees of freedom is at most `x`,
 * `gammainc(df/2, x/2)`. Tensors are read back and computed on the host.
 *
 * @example
 * ```ts
 * special.chdtr(4, 3); // 0.442175
 * ```
 */
export function chdtr<Df extends Data, X extends Data>(df: Df, x: X): Elementwise<Together<Df, X>> {
  return mapElements('chdtr', { df, x }, asTail(scalars.chdtr));
}

/**
 * The probability that chi-squared with `df` degrees of freedom exceeds `x`,
 * `gammaincc(df/2, x/2)`. Tensors are read back and computed on the host.
 *
 * @example
 * ```ts
 * special.chdtrc(4, 30); // 4.89444e-6
 * ```
 */
export function chdtrc<Df extends Data, X extends Data>(
  df: Df,
  x: X,
): Elementwise<Together<Df, X>> {
  return mapElements('chdtrc', { df, x }, asTail(scalars.chdtrc));
}

/**
 * The critical value of chi-squared: the `x` for which the upper tail `chdtrc(df, x)` is `p`.
 * Tensors are read back and computed on the host.
 *
 * @example
 * ```ts
 * special.chdtri(1, 0.05); // 3.84146
 * ```
 */
export function chdtri<Df extends Data, P extends Data>(
  df: Df,
  p: P,
): Elementwise<Together<Df, P>> {
  return mapElements('chdtri', { df, p }, { scalar: scalars.chdtri });
}

/**
 * The probability that F with `dfn` and `dfd` degrees of freedom is at most `x`. Tensors are read
 * back and computed on the host.
 *
 * @example
 * ```ts
 * special.fdtr(3, 20, 2); // 0.853561
 * ```
 */
export function fdtr<Dfn extends Data, Dfd extends Data, X extends Data>(
  dfn: Dfn,
  dfd: Dfd,
  x: X,
): Elementwise<Together<Dfn, Dfd, X>> {
  return mapElements('fdtr', { dfn, dfd, x }, asTail(scalars.fdtr));
}

/**
 * The probability that F with `dfn` and `dfd` degrees of freedom exceeds `x`. Tensors are read back
 * and computed on the host.
 *
 * @example
 * ```ts
 * special.fdtrc(3, 20, 50); // 1.77607e-9
 * ```
 */
export function fdtrc<Dfn extends Data, Dfd extends Data, X extends Data>(
  dfn: Dfn,
  dfd: Dfd,
  x: X,
): Elementwise<Together<Dfn, Dfd, X>> {
  return mapElements('fdtrc', { dfn, dfd, x }, asTail(scalars.fdtrc));
}

/**
 * The `x` for which the lower tail `fdtr(dfn, dfd, x)` is `p`. Tensors are read back and computed
 * on the host.
 *
 * @example
 * ```ts
 * special.fdtri(3, 20, 0.95); // 3.09839
 * ```
 */
export function fdtri<Dfn extends Data, Dfd extends Data, P extends Data>(
  dfn: Dfn,
  dfd: Dfd,
  p: P,
): Elementwise<Together<Dfn, Dfd, P>> {
  return mapElements('fdtri', { dfn, dfd, p }, { scalar: scalars.fdtri });
}

/**
 * The limiting probability that `√n` times the two-sided Kolmogorov-Smirnov statistic exceeds `y`,
 * `2 Σ (-1)^(k-1) exp(-2k²y²)`. Tensors are read back and computed on the host.
 *
 * @example
 * ```ts
 * special.kolmogorov(1.2); // 0.11225
 * ```
 */
export function kolmogorov<Y extends Data>(y: Y): Elementwise<Y> {
  return mapElements('kolmogorov', { y }, { scalar: scalars.kolmogorov });
}

/**
 * The `y` for which `kolmogorov(y) = p`. Tensors are read back and computed on the host.
 *
 * @example
 * ```ts
 * special.kolmogi(0.05); // 1.3581
 * ```
 */
export function kolmogi<P extends Data>(p: P): Elementwise<P> {
  return mapElements('kolmogi', { p }, { scalar: scalars.kolmogi });
}

/**
 * The probability that the one-sided Kolmogorov-Smirnov statistic of `n` observations is at least
 * `d` (Birnbaum and Tingey, 1951). It is exact up to a million observations, and asymptotic beyond.
 * Tensors are read back and computed on the host.
 *
 * @example
 * ```ts
 * special.smirnov(20, 0.3); // 0.0215336
 * ```
 */
export function smirnov<N extends Data, D extends Data>(n: N, d: D): Elementwise<Together<N, D>> {
  return mapElements('smirnov', { n, d }, { scalar: scalars.smirnov });
}

/**
 * The `d` for which `smirnov(n, d) = p`. Tensors are read back and computed on the host.
 *
 * @example
 * ```ts
 * special.smirnovi(20, 0.05); // 0.264734
 * ```
 */
export function smirnovi<N extends Data, P extends Data>(n: N, p: P): Elementwise<Together<N, P>> {
  return mapElements('smirnovi', { n, p }, { scalar: scalars.smirnovi });
}
