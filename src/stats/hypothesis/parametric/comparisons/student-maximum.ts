import { cached } from '#kernels/cached.js';
import { brentRoot } from '#core/roots.js';
import { logGammaFactor, stdtrit } from '../../../../special/scalar/index.js';
import { ChebyshevTable } from './chebyshev.js';
import type { NormalMaximum } from './normal-maximum.js';

/** Of the table. Zero, where the two-sided tail starts, must be the end of a piece. */
const PIECE_WIDTH = 1.5;
/** Where the normal tail is 1 to rounding, and where it is about to underflow. */
const CERTAIN_BELOW = -9;
const IMPOSSIBLE_FROM = 37.5;
/** The share of a sum below which the remaining terms do not count. */
const NEGLIGIBLE = 1e-14;

/**
 * The distribution of the greatest of several t statistics that share their estimate `S` of the
 * standard deviation. Its tail at `t` is the mean over `S` of the normal tail at `t S`. That inner
 * integral depends on neither `t` nor `df`, so it is tabulated once for all slices.
 */
export class StudentMaximum {
  private readonly logNormalTail: ChebyshevTable;

  constructor(private readonly normal: NormalMaximum) {
    const logTail = (w: number): number => Math.log(normal.tail(w));
    this.logNormalTail = new ChebyshevTable(logTail, CERTAIN_BELOW, PIECE_WIDTH);
  }

  /** By the trapezoid rule in `u = log S`, outwards from near the peak of the integrand. */
  tail(t: number, df: number): number {
    if (Number.isNaN(t) || !(df > 0)) {
      return NaN;
    }
    if (!Number.isFinite(t) || (this.normal.twoSided && t <= 0)) {
      return Number(t <= 0);
    }
    const half = df / 2;
    const logScale = Math.LN2 + logGammaFactor(half, half);
    const peak = -Math.log(Math.hypot(1, Math.max(t, 0) / Math.sqrt(df)));
    const step = 0.75 / Math.sqrt(2 * df + 20 + 12 * Math.log(this.normal.count) ** 2);
    let sum = 0;
    for (let direction = -1; direction <= 1; direction += 2) {
      for (
        let u = peak + (direction * step) / 2, term = 1;
        term > NEGLIGIBLE * sum;
        u += direction * step
      ) {
        const logDensity = logScale + half * (2 * u - Math.expm1(2 * u));
        term = step * Math.exp(logDensity + this.logTailAt(t * Math.exp(u)));
        sum += term;
      }
    }
    return Math.min(sum, 1);
  }

  /** The point whose tail is `alpha`. It lies between that of one comparison and Bonferroni's. */
  criticalValue(alpha: number, df: number): number {
    const { count, twoSided } = this.normal;
    const single = twoSided ? alpha / 2 : alpha;
    const least = -stdtrit(df, single);
    if (count === 1 || alpha === 1 || !Number.isFinite(least)) {
      return least;
    }
    const greatest = -stdtrit(df, single / count);
    // Either bound can be tight to within the error of the integral.
    const slack = (bound: number): number => 1e-3 * (1 + Math.abs(bound));
    const excess = (t: number): number => Math.log(this.tail(t, df) / alpha);
    return brentRoot(excess, least - slack(least), greatest + slack(greatest), { rtol: 1e-12 })
      .root;
  }

  private logTailAt(w: number): number {
    if (w <= CERTAIN_BELOW) {
      return 0;
    }
    return w < IMPOSSIBLE_FROM ? this.logNormalTail.at(w) : -Infinity;
  }
}

/** `criticalValue` at one `alpha`, which finds each root once. */
export function criticalValues(alpha: number): (law: StudentMaximum, df: number) => number {
  const known = new Map<StudentMaximum, Map<number, number>>();
  return (law, df) => {
    const byFreedom = cached(known, law, () => new Map<number, number>());
    return cached(byFreedom, df, () => law.criticalValue(alpha, df));
  };
}
