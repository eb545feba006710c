// The null distribution of the two-sample statistic. Merging samples of m and n values traces a random
// path from (0, 0) to (m, n), and at (i, j) their distribution functions differ by (i n - j m) / (m n).
import type { Steps } from '#core/progress.js';

/** Smaller masses are dropped, since subnormal arithmetic is slow. */
const NEGLIGIBLE = 2.3e-308;
const CELLS_PER_STEP = 2 ** 17;

/** For equal sizes, by repeated reflection (Gnedenko and Korolyuk, 1951). */
function byReflection(n: number, steps: number, twoSided: boolean): number {
  let sum = 0;
  let ratio = 1;
  for (let k = 1, sign = 1; k <= n && ratio > 0; k++) {
    ratio *= (n - k + 1) / (n + k);
    if (k % steps === 0) {
      if (!twoSided) {
        return ratio;
      }
      sum += 2 * sign * ratio;
      sign = -sign;
    }
  }
  return sum;
}

/** Adds up the probability that leaves the band, so that a small tail is never taken from 1. */
function* byWalking(m: number, n: number, gap: number, twoSided: boolean): Steps<number> {
  // The probability of entering column i at each height from `low` to `high`, having stayed inside.
  const mass = new Float64Array(n + 1);
  mass[0] = 1;
  let [low, high, escaped, cells] = [0, 0, 0, 0];
  for (let i = 0; i <= m && low <= high; i++) {
    for (; low <= high && (i * n - low * m >= gap || mass[low] < NEGLIGIBLE); low++) {
      escaped += mass[low] < NEGLIGIBLE ? 0 : mass[low];
      mass[low] = 0;
    }
    const top = twoSided ? Math.min(n, Math.ceil((i * n + gap) / m) - 1) : n;
    let rising = 0;
    let j = low;
    for (; j <= top && (j <= high || rising >= NEGLIGIBLE); j++) {
      const share = (mass[j] + rising) / (m - i + (n - j) || 1);
      mass[j] = share * (m - i);
      rising = share * (n - j);
    }
    escaped += j > top ? rising : 0;
    high = j - 1;
    cells += j - low;
    if (cells > CELLS_PER_STEP) {
      cells = 0;
      yield i / m;
    }
  }
  return escaped;
}

/** The probability that `i n - j m`, or for two sides its magnitude, ever reaches `gap`. */
export function* reachProbability(
  m: number,
  n: number,
  gap: number,
  twoSided: boolean,
): Steps<number> {
  if (gap === 0) {
    return 1;
  }
  const probability =
    m === n ? byReflection(n, gap / n, twoSided) : yield* byWalking(m, n, gap, twoSided);
  return Math.min(1, probability);
}
