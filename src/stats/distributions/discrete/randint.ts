import { discrete } from '../frozen/family.js';
import { ceilingOfStep } from '../terms.js';

/**
 * The uniform distribution on the integers from `low` up to but not including `high`: `randint(low,
 * high)`. All its functions run on the device.
 *
 * @example
 * ```ts
 * stats.randint(1, 7).mean(); // 3.5
 * ```
 */
export const randint = /* @__PURE__ */ discrete<['low', 'high']>({
  name: 'randint',
  shapes: { low: { integer: true }, high: { above: 'low', integer: true } },
  formulas: {
    support: (low, high) => [low, high.sub(1)],
    pdf: (_, low, high) => high.sub(low).reciprocal(),
    cdf: (k, low, high) => k.sub(low).add(1).div(high.sub(low)),
    sf: (k, low, high) => high.sub(k).sub(1).div(high.sub(low)),
    ppf: (q, low, high) => ceilingOfStep(q.mul(high.sub(low))).add(low.sub(1)),
    isf: (q, low, high) => ceilingOfStep(q.mul(low.sub(high))).add(high.sub(1)),
  },
  moments(low, high) {
    const square = (high - low) ** 2;
    return {
      mean: (low + high - 1) / 2,
      variance: (square - 1) / 12,
      skewness: 0,
      kurtosis: (-1.2 * (square + 1)) / (square - 1),
    };
  },
  entropy: (low, high) => Math.log(high - low),
  estimate: (data, { loc = 0 }) => ({ low: data.min - loc, high: data.max - loc + 1 }),
});
