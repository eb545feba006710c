// Subtracting first keeps near-duplicate rows accurate and identical ones at exactly zero, which
// the matrix-product form `u² + v² - 2uv` does not.
import type { CarefulFormula } from '#kernels/contracts/careful.js';
import { lift, where, type Expr } from '#kernels/formula/expr.js';
import { wholePower } from '#core/moments.js';
import { unitOf } from '#core/scaling.js';
import { weigh, type MetricContext, type MetricDefinition } from './definition.js';

/** The highest power that is taken by multiplying. */
const MAX_DEGREE = 8;

/** `Σ w (u - v)²`, for rows whose squares are known to be in range or are checked afterwards. */
export function sumOfSquares(context: MetricContext): MetricDefinition {
  return { terms: (u, v, w) => [weigh(context, u.sub(v).square(), w)], finish: (total) => total };
}

function carefulEuclidean(context: MetricContext): CarefulFormula {
  return {
    power: 2,
    root: 2,
    size: (u, v, w) => weigh(context, u.sub(v).abs(), w.sqrt()),
    term: (size, greatest) => size.div(unitOf(greatest)).square(),
    finish: (total, greatest) => total.sqrt().mul(unitOf(greatest)),
  };
}

export function sqeuclidean(context: MetricContext): MetricDefinition {
  const careful: CarefulFormula = {
    ...carefulEuclidean(context),
    root: 1,
    finish: (total, greatest) => total.mul(unitOf(greatest)).mul(unitOf(greatest)),
  };
  // Without weights, a square is out of range only if the sum is, or is too small to matter.
  return { ...sumOfSquares(context), careful: context.weighted ? careful : undefined };
}

export function euclidean(context: MetricContext): MetricDefinition {
  return {
    ...sumOfSquares(context),
    finish: (total) => total.sqrt(),
    careful: carefulEuclidean(context),
  };
}

export function cityblock(context: MetricContext): MetricDefinition {
  return { terms: (u, v, w) => [weigh(context, u.sub(v).abs(), w)], finish: (total) => total };
}

/** The limit of the weighted norms, in which only whether a weight is zero matters. */
export function chebyshev({ weighted }: MetricContext): MetricDefinition {
  return {
    terms: (u, v, w) => [weighted ? where(w.gt(0), u.sub(v).abs(), 0) : u.sub(v).abs()],
    combine: 'max',
    finish: (greatest) => greatest,
  };
}

/** `(Σ w |u - v|^p)^(1/p)`. */
function generalNorm(context: MetricContext): MetricDefinition {
  const { p } = context;
  const degree = Math.min(Math.ceil(p), MAX_DEGREE);
  const raise = (x: Expr, exponent: number): Expr => (exponent === 1 ? x : x.pow(exponent));
  const power = (x: Expr): Expr => wholePower(raise(x, p / degree), degree);
  const root = (total: Expr): Expr => raise(raise(total, 1 / degree), degree / p);
  const careful: CarefulFormula = {
    power: p,
    root: p,
    size: (u, v, w) => weigh(context, u.sub(v).abs(), w.pow(1 / p)),
    term(size, greatest) {
      // A GPU's quotients are loose, and a high power would magnify any excess over 1.
      const unit = unitOf(greatest);
      const ratio = size.div(unit).div(greatest.div(unit));
      return where(size.eq(greatest), 1, power(ratio.atMost(1)));
    },
    finish: (total, greatest) => root(total).mul(greatest),
  };
  return {
    // A coordinate without weight must not overflow.
    terms: (u, v, w) => [weigh(context, power(weigh(context, u.sub(v).abs(), w.gt(0))), w)],
    finish: root,
    careful: p > 1 ? careful : undefined,
  };
}

export function minkowski(context: MetricContext): MetricDefinition {
  const special = { 1: cityblock, 2: euclidean, Infinity: chebyshev }[context.p];
  return (special ?? generalNorm)(context);
}

/** The norm of `w (u - v)`: the weights apply before the power. */
export function wminkowski(context: MetricContext): MetricDefinition {
  const norm = minkowski({ ...context, weighted: false });
  const { careful } = norm;
  return {
    ...norm,
    terms: (u, v, w) => norm.terms(weigh(context, u.sub(v), w), lift(0), w),
    careful: careful && { ...careful, size: (u, v, w) => weigh(context, u.sub(v), w).abs() },
  };
}
