// Dissimilarities that count coordinates. Except in hamming, any value but zero is true.
import { lift, where, type Expr } from '../../../kernels/formula/expr.js';
import {
  weigh,
  type MetricContext,
  type MetricDefinition,
  type MetricEntry,
} from './definition.js';

/** Whether a coordinate counts, as 1 or 0. */
type Indicator = (u: Expr, v: Expr) => Expr;

// Arithmetic on zeros and ones takes fewer instructions than logic, whose results need converting.
const differ: Indicator = (u, v) => u.sub(v).abs();
const both: Indicator = (u, v) => u.mul(v);
const notBoth: Indicator = (u, v) => lift(1).sub(u.mul(v));
const either: Indicator = (u, v) => u.add(v).sub(u.mul(v));
const neither: Indicator = (u, v) => lift(1).sub(u).mul(lift(1).sub(v));
const onlyU: Indicator = (u, v) => u.mul(lift(1).sub(v));
const onlyV: Indicator = (u, v) => onlyU(v, u);

function toTruth(rows: Expr): Expr {
  return rows.eq(0).not();
}

/** A function of the total weight of the coordinates that each indicator picks. */
function ofCounts(indicators: Indicator[], finish: (...counts: Expr[]) => Expr): MetricEntry {
  return {
    takes: ['w'],
    define: (context) => ({
      prepare: toTruth,
      terms: (u, v, w) => indicators.map((indicator) => weigh(context, indicator(u, v), w)),
      finish,
    }),
  };
}

/** The share of the total weight that an indicator picks. */
function share({ weighted, dims }: MetricContext, indicator: Indicator): MetricDefinition {
  return weighted
    ? { terms: (u, v, w) => [indicator(u, v).mul(w), w], finish: (count, all) => count.div(all) }
    : { terms: (u, v) => [indicator(u, v)], finish: (count) => count.div(dims) };
}

function ofShare(indicator: Indicator, finish: (share: Expr) => Expr): MetricEntry {
  return {
    takes: ['w'],
    define(context) {
      const picked = share(context, indicator);
      return {
        ...picked,
        prepare: toTruth,
        finish: (...totals) => finish(picked.finish(...totals)),
      };
    },
  };
}

const ROGERS_TANIMOTO = /* @__PURE__ */ ofShare(differ, (unequal) =>
  unequal.mul(2).div(unequal.add(1)),
);

export const BOOLEAN_METRICS = {
  dice: /* @__PURE__ */ ofCounts([differ, both], (unequal, shared) =>
    unequal.div(unequal.add(shared.mul(2))),
  ),
  hamming: { takes: ['w'], define: (context) => share(context, (u, v) => u.eq(v).not()) },
  jaccard: /* @__PURE__ */ ofCounts([differ, either], (unequal, union) =>
    where(union.eq(0), 0, unequal.div(union)),
  ),
  kulczynski1: /* @__PURE__ */ ofCounts([differ, both], (unequal, shared) => shared.div(unequal)),
  kulsinski: /* @__PURE__ */ ofCounts([differ, both, notBoth], (unequal, shared, rest) =>
    unequal.add(rest).div(unequal.add(rest).add(shared)),
  ),
  rogerstanimoto: ROGERS_TANIMOTO,
  russellrao: /* @__PURE__ */ ofShare(notBoth, (unshared) => unshared),
  sokalmichener: ROGERS_TANIMOTO,
  sokalsneath: /* @__PURE__ */ ofCounts([differ, both], (unequal, shared) =>
    unequal.mul(2).div(unequal.mul(2).add(shared)),
  ),
  yule: /* @__PURE__ */ ofCounts([both, neither, onlyU, onlyV], (tt, ff, tf, ft) => {
    const discordant = tf.mul(ft);
    return where(discordant.eq(0), 0, discordant.mul(2).div(discordant.add(tt.mul(ff))));
  }),
} satisfies Record<string, MetricEntry>;
