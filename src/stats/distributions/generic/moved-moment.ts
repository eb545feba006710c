import type { Law } from './law.js';

/** The mean of `(loc + scale X) ** order`, by the binomial theorem unless its terms cancel. */
export function movedMoment(law: Law, order: number, loc: number, scale: number): number {
  const highest = law.moment(order) * scale ** order;
  if (loc === 0 || !Number.isFinite(highest)) {
    return highest;
  }
  let [sum, size] = [highest, Math.abs(highest)];
  for (let k = 0, ways = 1; k < order; ways *= (order - k) / (k + 1), k++) {
    const term = ways * law.moment(k) * scale ** k * loc ** (order - k);
    sum += term;
    size += Math.abs(term);
  }
  if (!(size > 1e4 * Math.abs(sum))) {
    return sum;
  }
  const mean = law.movedMean(loc, scale);
  const std = scale * Math.sqrt(order > 1 ? law.summary('variance') : 0);
  if (order <= 2 || std === 0) {
    return mean ** order + std ** order;
  }
  if (order > 4) {
    return law.aboutCentre().movedMoment(order, loc, scale);
  }
  const third = law.summary('skewness') * std ** 3;
  return order === 3
    ? mean ** 3 + 3 * mean * std ** 2 + third
    : mean ** 4 +
        6 * (mean * std) ** 2 +
        4 * mean * third +
        (law.summary('kurtosis') + 3) * std ** 4;
}
