// Dissimilarities that count coordinates. Except in hamming, any value but zero is true.
import { lift, where, type Expr } from '#kernels/formula/expr.js';
import { weigh, type MetricContext, type MetricDefinition } from './definition.js';

/** Whether a coordinate counts, as 1 or 0. */
type Indicator = (u: Expr, v: Expr) => Expr;

// Arithmetic on zeros and ones takes fewer instructions than logic, whose results need converting.
const differ: Indicator = (u, v) => u.sub(v).abs();
const both: Indicator = (u, v) => u.mul(v);
const notBoth: Indicator = (u, v) => lift(1).sub(u.mul(v));
const neither: Indicator = (u, v) => lift(1).sub(u).mul(lift(1).sub(v));
const onlyU: Indicator = (u, v) => u.mul(lift(1).sub(v));
const onlyV: Indicator = (u, v) => onlyU(v, u);

function toTruth(rows: Expr): Expr {
  return rows.eq(0).not();
}

/** A function of the total weight of the coordinates that each indicator picks. */
function ofCounts(
  context: MetricContext,
  indicators: Indicator[],
  finish: (...counts: Expr[]) => Expr,
): MetricDefinition {
  return {
    prepare: toTruth,
    ignoresScaleOfWeights: true,
    terms: (u, v, w) => indicators.map((indicator) => weigh(context, indicator(u, v), w)),
    finish,
  };
}

/** A function of the weight that an indicator picks, and of the weight of all coordinates. */
function ofShare(
  context: MetricContext,
  indicator: Indicator,
  finish: (count: Expr, all: Expr) => Expr,
): MetricDefinition {
  return context.weighted
    ? ofCounts(context, [indicator, () => lift(1)], finish)
    : ofCounts(context, [indicator], (count) => finish(count, lift(context.dims)));
}

export function hamming(context: MetricContext): MetricDefinition {
  const unequal: Indicator = (u, v) => u.eq(v).not();
  return { ...ofShare(context, unequal, (count, all) => count.div(all)), prepare: undefined };
}

export function dice(context: MetricContext): MetricDefinition {
  return ofCounts(context, [differ, both], (unequal, shared) =>
    unequal.div(unequal.add(shared.mul(2))),
  );
}

export function jaccard(context: MetricContext): MetricDefinition {
  return ofCounts(context, [differ, both], (unequal, shared) =>
    where(unequal.eq(0), 0, unequal.div(unequal.add(shared))),
  );
}

export function kulczynski1(context: MetricContext): MetricDefinition {
  return ofCounts(context, [differ, both], (unequal, shared) => shared.div(unequal));
}

export function kulsinski(context: MetricContext): MetricDefinition {
  return ofCounts(context, [differ, both, notBoth], (unequal, shared, unshared) =>
    unequal.add(unshared).div(unequal.add(unshared).add(shared)),
  );
}

export function rogerstanimoto(context: MetricContext): MetricDefinition {
  return ofShare(context, differ, (unequal, all) => unequal.mul(2).div(unequal.add(all)));
}

export function russellrao(context: MetricContext): MetricDefinition {
  return ofShare(context, notBoth, (unshared, all) => unshared.div(all));
}

export function sokalsneath(context: MetricContext): MetricDefinition {
  return ofCounts(context, [differ, both], (unequal, shared) =>
    unequal.mul(2).div(unequal.mul(2).add(shared)),
  );
}

export function yule(context: MetricContext): MetricDefinition {
  return ofCounts(context, [both, neither, onlyU, onlyV], (tt, ff, tf, ft) => {
    const discordant = tf.mul(ft);
    return where(discordant.eq(0), 0, discordant.mul(2).div(discordant.add(tt.mul(ff))));
  });
}
