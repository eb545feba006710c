import { cached } from '#kernels/cached.js';
import { stdtrit } from '../../../special/scalar/index.js';
import type { Alternative } from '../common/options.js';
import type { Interval } from '../common/result.js';
import type { Contrast } from './contrasts.js';

/** The probability that an interval leaves out at each end where it is closed. */
export function tailBeyond(level: number, alternative: Alternative): number {
  return alternative === 'two-sided' ? (1 - level) / 2 : 1 - level;
}

/** `estimates` give or take a margin, but open on the side that a one-sided alternative lies on. */
export function intervalsAround(
  estimates: Float64Array,
  alternative: Alternative,
  marginAt: (index: number) => number,
): Interval<Float64Array> {
  const low = new Float64Array(estimates.length);
  const high = new Float64Array(estimates.length);
  for (let i = 0; i < estimates.length; i++) {
    const margin = marginAt(i);
    const open = Number.isNaN(estimates[i] + margin) ? NaN : Infinity;
    low[i] = alternative === 'less' ? -open : estimates[i] - margin;
    high[i] = alternative === 'greater' ? open : estimates[i] + margin;
  }
  return { low, high };
}

export function studentIntervals(
  { difference, stderr, df }: Contrast,
  level: number,
  alternative: Alternative,
): Interval<Float64Array> {
  const tail = tailBeyond(level, alternative);
  const critical = new Map<number, number>();
  return intervalsAround(
    difference,
    alternative,
    (row) => stderr[row] * cached(critical, df[row], () => -stdtrit(df[row], tail)),
  );
}
