import { lift, where, type Expr } from '#kernels/formula/expr.js';
import { Centred } from '#core/centred.js';
import { Sample } from '#core/sample.js';
import { unitOf } from '#core/scaling.js';
import { weigh, type MetricContext, type MetricDefinition } from './definition.js';
import { sumOfSquares } from './norms.js';

export function braycurtis(context: MetricContext): MetricDefinition {
  return {
    terms: (u, v, w) => [u.sub(v), u.add(v)].map((term) => weigh(context, term.abs(), w)),
    // A sum that has overflowed must not pass for a distance of zero.
    finish: (difference, sum) => where(sum.eq(Infinity), NaN, difference.div(sum)),
    ignoresScaleOfWeights: true,
  };
}

export function canberra(context: MetricContext): MetricDefinition {
  return {
    terms(u, v, w) {
      const size = u.abs().add(v.abs());
      return [weigh(context, where(size.eq(0), 0, u.sub(v).abs().div(size)), w)];
    },
    finish: (total) => total,
  };
}

function toUnitLength(rows: Expr, w?: Expr): Expr {
  const scaled = rows.div(rows.abs().max().detach());
  const squares = w ? scaled.square().mul(w) : scaled.square();
  return scaled.div(squares.sum().sqrt());
}

/** For unit vectors, `1 - u·v` is `|u - v|² / 2`. */
export function cosine(context: MetricContext): MetricDefinition {
  return {
    ...sumOfSquares(context),
    prepare: toUnitLength,
    ignoresScaleOfWeights: true,
    finish: (total) => total.mul(0.5).atMost(2),
  };
}

export function correlation(context: MetricContext): MetricDefinition {
  return {
    ...cosine(context),
    prepare(rows, w) {
      if (!w) {
        return toUnitLength(new Centred(new Sample(rows)).deviations);
      }
      // A column without weight must not move the origin, or it would cost the others their digits.
      const sample = new Sample(rows, w.eq(0).not());
      const deviations = sample.fill(rows.mul(0), new Centred(sample).deviations);
      return toUnitLength(deviations.sub(sample.mean(deviations, w)), w);
    },
  };
}

export function toProportions(rows: Expr): Expr {
  const scaled = rows.div(unitOf(rows.abs().max()));
  return scaled.div(scaled.sum());
}

/**
 * With `t = |p - q| / (p + q)`, a coordinate adds `(p + q) / 4` times
 * `(1 + t) log(1 + t) + (1 - t) log(1 - t)`, which cancels far less than `p log(p / m) + q log(q / m)`.
 */
export function jensenshannon(): MetricDefinition {
  return {
    // A negative entry marks a row that is no distribution, and so infinitely far from any other.
    prepare: (rows) => where(rows.lt(0).or(rows.sum().eq(0)), -1, toProportions(rows)),
    terms(p, q) {
      const mass = p.add(q);
      const t = p.sub(q).abs().div(mass);
      const larger = t.add(1).mul(t.log1p());
      const smaller = where(t.ge(1), 0, lift(1).sub(t).mul(t.neg().log1p()));
      const term = where(mass.eq(0), 0, larger.add(smaller).mul(mass));
      return [where(p.lt(0).or(q.lt(0)), Infinity, term)];
    },
    finish: (total) => total.mul(0.25).atLeast(0).sqrt(),
  };
}
