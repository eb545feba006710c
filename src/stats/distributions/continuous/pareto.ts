import { lift, where } from '#kernels/formula/expr.js';
import { minimizeBounded } from '../../../optimize/methods/line-search.js';
import { continuous } from '../frozen/family.js';
import type { Estimates, DistributionMoments } from '../generic/definition.js';
import type { Observations } from '../generic/observations.js';
import { POSITIVE, REAL } from '../generic/ranges.js';
import { belowOrder, product } from '../moments.js';
import { perUnit } from '../terms.js';

function genparetoMoments(c: number): DistributionMoments {
  return belowOrder(c > 0 ? 1 / c : Infinity, {
    mean: 1 / (1 - c),
    variance: 1 / ((1 - c) ** 2 * (1 - 2 * c)),
    skewness: (2 * (1 + c) * Math.sqrt(1 - 2 * c)) / (1 - 3 * c),
    kurtosis: (3 * (1 - 2 * c) * (2 * c * c + c + 3)) / ((1 - 3 * c) * (1 - 4 * c)) - 3,
  });
}

/** The support starts at the least observation, which leaves at most `scale` to search for. */
function paretoEstimate(data: Observations, fixed: Estimates): Estimates {
  function costOf(logScale: number): number {
    const scale = Math.exp(logScale);
    const meanLog = data.mean((x) => Math.log1p((x - data.min) / scale));
    const b = fixed.b ?? 1 / meanLog;
    return logScale - Math.log(b) + (b + 1) * meanLog;
  }
  function searchScale(): number {
    // Below the first gap in the data lies only the spike in which the likelihood is unbounded.
    const firstGap = (data.values.find((x) => x > data.min) ?? Infinity) - data.min;
    const [low, high] = [
      Math.log(Math.min(firstGap, data.spread())) - 3,
      Math.log(data.spread()) + 17,
    ];
    const step = (high - low) / 24;
    const trials = Array.from({ length: 25 }, (_, i) => low + i * step);
    const costs = trials.map(costOf);
    const best = trials[costs.indexOf(Math.min(...costs))];
    const around = (offset: number): number => costOf(best + offset);
    return Math.exp(best + minimizeBounded(around, -step, step, { xatol: 1e-9 }).x);
  }
  const reach = fixed.loc === undefined ? (fixed.scale ?? searchScale()) : data.min - fixed.loc;
  // The margin keeps rounding from putting the least observation outside.
  const margin = Number.EPSILON * (Math.abs(data.min) + reach);
  const loc = fixed.loc ?? data.min - reach - margin;
  const scale = fixed.scale ?? reach;
  return { b: 1 / data.mean((x) => Math.log((x - loc) / scale)), loc, scale };
}

/**
 * Pareto's power law, with survival function `x^-b` from 1 on: `pareto(b)`. All its functions run
 * on the device.
 *
 * @example
 * ```ts
 * stats.pareto(2).sf(10); // 0.01
 * ```
 */
export const pareto = /* @__PURE__ */ continuous<['b']>({
  name: 'pareto',
  shapes: { b: POSITIVE },
  support: [1, Infinity],
  formulas: {
    logpdf: (x, b) => b.log().sub(x.log().mul(b.add(1))),
    logsf: (x, b) => x.log().mul(b.neg()),
    ppf: (q, b) => q.neg().log1p().div(b.neg()).exp(),
    isf: (q, b) => q.log().div(b.neg()).exp(),
  },
  moments: (b) =>
    belowOrder(b, {
      mean: b / (b - 1),
      variance: b / (b - 2) / (b - 1) ** 2,
      skewness: ((2 * (b + 1)) / (b - 3)) * Math.sqrt((b - 2) / b),
      kurtosis: 6 * (b / (b - 3)) * ((b + 1 - (6 + 2 / b) / b) / (b - 4)),
    }),
  meanAboveOne: (b) => 1 / (b - 1),
  moment: (order, b) => (order < b ? b / (b - order) : Infinity),
  entropy: (b) => 1 + 1 / b - Math.log(b),
  estimate: paretoEstimate,
});

/**
 * The generalised Pareto distribution of excesses over a threshold, with survival function `(1 + c
 * x)^(-1/c)`: `genpareto(c)`. All its functions run on the device.
 *
 * @example
 * ```ts
 * stats.genpareto(0.5).sf(2); // 0.25
 * ```
 */
export const genpareto = /* @__PURE__ */ continuous<['c']>({
  name: 'genpareto',
  shapes: { c: REAL },
  formulas: {
    support: (c) => [0, where(c.lt(0), c.reciprocal().neg(), Infinity)],
    logpdf: (x, c) => lift(0).sub(where(c.eq(-1), 0, perUnit('log1p', x, c).mul(c.add(1)))),
    logsf: (x, c) => perUnit('log1p', x, c).neg(),
    ppf: (q, c) => perUnit('expm1', q.neg().log1p().neg(), c),
    isf: (q, c) => perUnit('expm1', q.log().neg(), c),
  },
  moments: (c) => (c < 0.5 ? genparetoMoments(c) : { ...genparetoMoments(c), variance: NaN }),
  moment: (order, c) =>
    order * c < 1 ? product(order, (i) => (i + 1) / (1 - (i + 1) * c)) : Infinity,
  entropy: (c) => 1 + c,
  // A falling density is most likely when it starts at the least observation.
  estimate: (data, { c = 0 }) => (c >= -1 ? { loc: data.min } : {}),
});
