// The three-parameter Weibull likelihood is unbounded as the location nears the least value, so the
// estimate is its local peak, which a search on the host finds for one slice at a time.
import { brentRoot } from '#core/roots.js';

export interface WeibullFit {
  readonly c: number;
  readonly loc: number;
  readonly scale: number;
}

/** The range of `log(least value - loc)` to search, for standardised data. */
const FARTHEST = 7;
const NEAREST = -12;
const STRIDE = 0.25;

/** The best fit whose location lies `gap` below the least value, and the likelihood's slope in the location. */
function profile(sorted: Float64Array, gap: number): WeibullFit & { slope: number } {
  const loc = sorted[0] - gap;
  const top = sorted[sorted.length - 1];
  const logs = sorted.map((x) => Math.log1p((x - top) / (top - loc)));
  const mean = (f: (log: number) => number): number =>
    logs.reduce((sum, log) => sum + f(log), 0) / logs.length;
  const meanLog = mean((log) => log);
  const meanPower = (c: number): number => mean((log) => Math.exp(c * log));
  const score = (c: number): number =>
    1 / c + meanLog - mean((log) => log * Math.exp(c * log)) / meanPower(c);
  const c = brentRoot(score, -0.5 / meanLog, -(2 + Math.log(logs.length)) / meanLog).root;
  const slope = (c * meanPower(c - 1)) / meanPower(c) - (c - 1) * meanPower(-1);
  return { c, loc, scale: (top - loc) * meanPower(c) ** (1 / c), slope };
}

/** The fit to sorted, standardised values, if the likelihood has a peak. */
export function fitWeibull(sorted: Float64Array): WeibullFit | undefined {
  const slopeAt = (logGap: number): number => profile(sorted, Math.exp(logGap)).slope;
  let wasRising = false;
  for (let logGap = FARTHEST; logGap >= NEAREST; logGap -= STRIDE) {
    const slope = slopeAt(logGap);
    if (wasRising && slope <= 0) {
      return profile(sorted, Math.exp(brentRoot(slopeAt, logGap, logGap + STRIDE).root));
    }
    wasRising = slope > 0;
  }
  return undefined;
}
