// Completes a definition's closed forms, and extends them beyond the support.
import { lift, where, type Expr } from '#kernels/formula/expr.js';
import type { Curve, Definition, Formula, Formulas } from './definition.js';

/** `log(1 - exp(x))` for negative `x`, accurate at both ends (Mächler, 2012). */
export function log1mexp(x: Expr): Expr {
  return where(x.gt(-Math.LN2), x.expm1().neg().log(), x.exp().neg().log1p());
}

function transformed(formula: Formula | undefined, by: (value: Expr) => Expr): Formula | undefined {
  return formula && ((x, ...shapes) => by(formula(x, ...shapes)));
}

function mirrored(formula: Formula | undefined): Formula | undefined {
  return formula && ((x, ...shapes) => formula(x.neg(), ...shapes));
}

function logOfTail(tail: Formula | undefined, other: Formula | undefined): Formula | undefined {
  if (!tail || !other) {
    return undefined;
  }
  return (x, ...shapes) => {
    const value = tail(x, ...shapes);
    const rest = other(x, ...shapes);
    return where(value.lt(0.5), value.log(), rest.neg().log1p());
  };
}

/** The given formulas, with those that follow from them without loss of accuracy. */
export function completeFormulas({ formulas, symmetric }: Definition): Formulas {
  const all = { ...formulas };
  if (symmetric) {
    all.sf ??= mirrored(all.cdf);
    all.logsf ??= mirrored(all.logcdf);
    all.isf ??= transformed(all.ppf, (x) => lift(0).sub(x));
  }
  const exp = (log: Expr): Expr => log.exp();
  const complement = (log: Expr): Expr => lift(0).sub(log.expm1());
  all.pdf ??= transformed(all.logpdf, exp);
  all.logpdf ??= transformed(all.pdf, (density) => density.log());
  all.cdf ??= transformed(all.logcdf, exp) ?? transformed(all.logsf, complement);
  all.sf ??= transformed(all.logsf, exp) ?? transformed(all.logcdf, complement);
  all.logcdf ??= logOfTail(all.cdf, all.sf);
  all.logsf ??= logOfTail(all.sf, all.cdf);
  return all;
}

/** The value of each function below the support and above it. */
export const OUTSIDE = {
  pdf: [0, 0],
  logpdf: [-Infinity, -Infinity],
  cdf: [0, 1],
  sf: [1, 0],
  logcdf: [-Infinity, 0],
  logsf: [0, -Infinity],
} as const;

export function isQuantile(curve: Curve): curve is 'ppf' | 'isf' {
  return curve === 'ppf' || curve === 'isf';
}

/** A formula that holds within the support, at any `x`. `Law.extend` does the same for numbers. */
export function everywhere(
  curve: Curve,
  inside: (x: Expr) => Expr,
  x: Expr,
  [low, high]: readonly Expr[],
  discrete: boolean,
): Expr {
  if (isQuantile(curve)) {
    const least = discrete ? low.sub(1) : low;
    const [atZero, atOne] = curve === 'ppf' ? [least, high] : [high, least];
    const edge = where(x.eq(0), atZero, where(x.eq(1), atOne, NaN));
    return where(x.gt(0).and(x.lt(1)), inside(x).atLeast(low).atMost(high), edge);
  }
  const [below, above] = OUTSIDE[curve];
  if (curve === 'pdf' || curve === 'logpdf') {
    const within = x.ge(low).and(x.le(high)).and(x.isFinite());
    const possible = discrete ? within.and(x.floor().eq(x)) : within;
    return where(possible, inside(x), where(x.isNaN(), NaN, below));
  }
  const isBelow = discrete ? x.lt(low).or(x.eq(-Infinity)) : x.le(low);
  const regular = where(x.lt(high), inside(discrete ? x.floor() : x), NaN);
  return where(isBelow, below, where(x.ge(high), above, regular));
}
