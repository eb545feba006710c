// Subtracting first keeps near-duplicate rows accurate and identical ones at exactly zero, which
// the matrix-product form `u² + v² - 2uv` does not.
import { lift, where, type Expr } from '#kernels/formula/expr.js';
import { wholePower } from '#core/moments.js';
import { weigh, type MetricContext, type MetricDefinition } from './definition.js';

/** The highest power that is taken by multiplying. */
const MAX_DEGREE = 8;
/** Float32 spans 76 decades, so sums at magnifications this many decades apart overlap amply. */
const DECADES_APART = 60;

export function sqeuclidean(context: MetricContext): MetricDefinition {
  return { terms: (u, v, w) => [weigh(context, u.sub(v).square(), w)], finish: (total) => total };
}

export function euclidean(context: MetricContext): MetricDefinition {
  return { ...sqeuclidean(context), finish: (total) => total.sqrt() };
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

/**
 * `(Σ w |u - v|^p)^(1/p)`. The powers soon leave the range of float32, as 100^20 does, so there they
 * are summed at several magnifications, and the greatest that has not overflowed is used.
 */
function generalNorm(context: MetricContext): MetricDefinition {
  const { p, path } = context;
  const degree = Math.min(Math.ceil(p), MAX_DEGREE);
  const reach = path === 'tensor' && p > 2 ? Math.floor(degree / 2) : 0;
  const scales = Array.from(
    { length: 2 * reach + 1 },
    (_, i) => 10 ** (((i - reach) * DECADES_APART) / degree),
  );
  const raise = (x: Expr, exponent: number): Expr => (exponent === 1 ? x : x.pow(exponent));
  return {
    terms(u, v, w) {
      // A coordinate without weight must not overflow.
      const base = raise(weigh(context, u.sub(v).abs(), w.gt(0)), p / degree);
      return scales.map((scale) => weigh(context, wholePower(base.mul(scale), degree), w));
    },
    finish(...totals) {
      const best = (options: Expr[]): Expr =>
        options.reduce((lower, option, i) => where(totals[i].isFinite(), option, lower));
      const root = raise(best(totals), 1 / degree).div(best(scales.map(lift)));
      return raise(root, degree / p);
    },
  };
}

export function minkowski(context: MetricContext): MetricDefinition {
  const special = { 1: cityblock, 2: euclidean, Infinity: chebyshev }[context.p];
  return (special ?? generalNorm)(context);
}

/** The norm of `w (u - v)`: the weights apply before the power. */
export function wminkowski(context: MetricContext): MetricDefinition {
  const norm = minkowski({ ...context, weighted: false });
  return { ...norm, terms: (u, v, w) => norm.terms(weigh(context, u.sub(v), w), lift(0), w) };
}
