import { brentRoot } from '#core/roots.js';
import { logBetaFactor } from './incomplete-beta.js';

/** The median of Kolmogorov's distribution. On its own side, each series needs five terms at most. */
const MEDIAN = 0.8275735551899077;

/** Beyond this sample size, `smirnov` gives up its sum for an asymptotic formula. */
const MAX_EXACT_SIZE = 1e6;

function upperByAlternatingSeries(x: number): number {
  let sum = 0;
  for (let k = 5; k >= 1; k--) {
    sum = Math.exp(-2 * k * k * x * x) - sum;
  }
  return 2 * sum;
}

function lowerByThetaSeries(x: number): number {
  if (x <= 0) {
    return 0;
  }
  let sum = 0;
  for (let k = 5; k >= 1; k -= 2) {
    sum += Math.exp(-(((k * Math.PI) / x) ** 2) / 8);
  }
  return (sum * Math.sqrt(2 * Math.PI)) / x;
}

/** The upper tail of Kolmogorov's distribution. */
export function kolmogorov(x: number): number {
  return x < MEDIAN ? 1 - lowerByThetaSeries(x) : upperByAlternatingSeries(x);
}

/** The lower tail of Kolmogorov's distribution. */
export function kolmogorovCdf(x: number): number {
  return x < MEDIAN ? lowerByThetaSeries(x) : 1 - upperByAlternatingSeries(x);
}

/** Where a monotonic probability is `target`. On a log scale, tails are smooth enough to interpolate. */
function solve(probability: (x: number) => number, target: number, a: number, b: number): number {
  const logTarget = Math.log(target);
  const miss = (x: number): number => Math.max(Math.log(probability(x)), -750) - logTarget;
  return brentRoot(miss, a, b, { xtol: 0, maxiter: 500 }).root;
}

/** The inverse of `kolmogorov`. */
export function kolmogi(q: number): number {
  if (!(q > 0 && q < 1)) {
    return q === 0 ? Infinity : q === 1 ? 0 : NaN;
  }
  return q > 0.5 ? solve(kolmogorovCdf, 1 - q, 0.1, 1) : solve(kolmogorov, q, 0.8, 20);
}

/** The upper tail of the one-sided statistic, by the sum of Birnbaum and Tingey (1951). */
export function smirnov(n: number, d: number): number {
  if (!(Number.isInteger(n) && n > 0 && d >= 0 && d <= 1)) {
    return NaN;
  }
  if (d === 0 || d === 1) {
    return 1 - d;
  }
  if (n * d <= 1) {
    return 1 - d * Math.exp((n - 1) * Math.log1p(d));
  }
  if (n > MAX_EXACT_SIZE) {
    return Math.exp(-((6 * n * d + 1) ** 2) / (18 * n));
  }
  let sum = Math.exp(n * Math.log1p(-d));
  for (let j = 1; (n - j) / n > d; j++) {
    const p = j / n + d;
    const binomial = Math.exp(logBetaFactor(j, n - j, p, (n - j) / n - d)) * (n / (j * (n - j)));
    sum += (binomial * d) / p;
  }
  return sum;
}

/** The inverse of `smirnov` in `d`. */
export function smirnovi(n: number, q: number): number {
  if (!(Number.isInteger(n) && n > 0 && q >= 0 && q <= 1)) {
    return NaN;
  }
  if (q === 0 || q === 1) {
    return 1 - q;
  }
  if (q > 0.5 && smirnov(n, 1 / n) < q) {
    return solve((d) => d * Math.exp((n - 1) * Math.log1p(d)), 1 - q, 0, 2 / n);
  }
  return solve((d) => smirnov(n, d), q, 0, Math.min(Math.sqrt(400 / n), 1));
}
