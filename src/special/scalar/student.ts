import { betaTailAtOdds, logBetaFactor } from './incomplete-beta.js';
import { erfc, ndtr } from './normal.js';
import { SQRT_PI } from './series.js';

/** The coefficients of `s², s⁴, …` in `√((s / 2) / sinh(s / 2))`. */
export const SINH_SERIES = [
  -0.020833333333333332, 0.000390625, -7.879670965608466e-6, 1.6967665791721782e-7,
  -3.805064191721906e-9, 8.748377596315407e-11, -2.044523359411974e-12, 4.833351797967704e-14,
  -1.152434101767386e-15, 2.76605204359937e-17,
];

/** The series serves from this many degrees of freedom, while `t² / df` is below `SERIES_REACH`. */
export const SERIES_FROM = 16;
export const SERIES_REACH = 1.7;

/** Beyond this value of `|t| / √df`, a tail is a power of `t` to within rounding. */
export const POWER_TAIL_FROM = 1e20;

/**
 * Both tails for `df ≥ 16` and `start = log(1 + t² / df)` below 1. They are proportional to the
 * integral from `start` of `exp(-rate s) / √sinh(s / 2)`, which `SINH_SERIES` turns into a short sum
 * of incomplete gamma functions. The same sum from zero normalises it.
 */
function tailsForLargeDf(df: number, start: number): number {
  const rate = df / 2 - 0.25;
  const scale = 1 / rate;
  const u = rate * start;
  const root = Math.sqrt(u);
  let boundary = (root * Math.exp(-u) * scale) / SQRT_PI;
  let partial = erfc(root);
  let whole = 1;
  let partialSum = partial;
  let wholeSum = 1;
  for (let n = 0; n < SINH_SERIES.length; n++) {
    const first = (2 * n + 0.5) * scale;
    const second = first + scale;
    partial = (partial * first + boundary) * second + boundary * start;
    whole *= first * second;
    boundary *= start * start;
    const term = SINH_SERIES[n] * partial;
    partialSum += term;
    wholeSum += SINH_SERIES[n] * whole;
    if (Math.abs(term) <= 1e-15 * partialSum) {
      break;
    }
  }
  return partialSum / wholeSum;
}

/** The logarithm of `c` in the far tail's form `c (√df / |t|)^df`, which is `1 / (df B(df/2, ½))`. */
export function logPowerTailScale(df: number): number {
  return logBetaFactor(df / 2, 0.5, 0.5, 0.5) + ((df + 1) / 2) * Math.LN2 - Math.log(df);
}

function bothTails(df: number, size: number): number {
  const square = size * size;
  if (df >= SERIES_FROM && square < SERIES_REACH * df) {
    return tailsForLargeDf(df, Math.log1p(square / df));
  }
  if (size > POWER_TAIL_FROM * Math.sqrt(df)) {
    return 2 * Math.exp(logPowerTailScale(df) + df * (0.5 * Math.log(df) - Math.log(size)));
  }
  return betaTailAtOdds(df / 2, 0.5, df, square);
}

export function stdtr(df: number, t: number): number {
  if (!(df > 0)) {
    return NaN;
  }
  if (df > 1e25) {
    return ndtr(t);
  }
  const tail = 0.5 * bothTails(df, Math.abs(t));
  return t > 0 ? 1 - tail : tail;
}
