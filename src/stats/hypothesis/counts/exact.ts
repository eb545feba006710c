import type { DiscreteDistribution } from '../../distributions/types.js';
import type { Alternative } from '../common/options.js';

/** Outcomes whose log-probabilities are this close count as equally likely, whatever rounding says. */
export const EQUALLY_LIKELY = 1e-7;

/**
 * The p-value of `k` under a distribution on `0, …, greatest` that has one peak, at `mode`. The
 * two-sided value is the probability of all outcomes that are no likelier than `k`.
 */
export function exactPvalue(
  { logpmf, cdf, sf }: DiscreteDistribution,
  { mode, greatest }: { mode: number; greatest: number },
  k: number,
  alternative: Alternative,
): number {
  if (alternative !== 'two-sided') {
    return alternative === 'less' ? cdf(k) : sf(k - 1);
  }
  const level = logpmf(k) + EQUALLY_LIKELY;
  if (logpmf(mode) <= level) {
    return 1;
  }
  let likelier = mode;
  let rarer = k < mode ? greatest + 1 : -1;
  while (Math.abs(rarer - likelier) > 1) {
    const middle = likelier + Math.trunc((rarer - likelier) / 2);
    if (logpmf(middle) <= level) {
      rarer = middle;
    } else {
      likelier = middle;
    }
  }
  return Math.min(1, cdf(Math.min(k, rarer)) + sf(Math.max(k, rarer) - 1));
}
