// The tails of the two-sided Kolmogorov-Smirnov statistic, for any d and a whole n ≥ 1.
import { LOG_SQRT_2PI, smirnov, stirlingError } from '../../../special/scalar/index.js';

/** From this `n d²` on, crossing both bounds is under 1e-11 as likely as crossing one. */
const ONE_SIDED_FROM = 4.25;
/** The exact method takes `n` steps over `2 n d` states; beyond this product the series stands in. */
const MOST_WORK = 4e6;
/** More observations than this in one step of `1 / n` are too unlikely to count. */
const BAND = 20;
const RESCALE = 2 ** 200;

/**
 * `n! / n^n` times the central entry of the `n`-th power of Durbin's (1973) matrix. The matrix is banded,
 * and symmetric about its antidiagonal, so `n / 2` products with a vector give that entry.
 */
function exactCdf(d: number, n: number): number {
  const centre = Math.ceil(n * d);
  const h = centre - n * d;
  const size = 2 * centre - 1;
  // The entries are Poisson probabilities, which leaves only Stirling's correction for the end.
  const inner = [1 / Math.E];
  for (let j = 1; j <= BAND; j++) {
    inner.push(inner[j - 1] / j);
  }
  const edge = inner.map((value, j) => (j === 0 ? value : -Math.expm1(j * Math.log(h)) * value));
  const corner =
    size > BAND ? 0 : (1 - 2 * h ** size + Math.max(2 * h - 1, 0) ** size) * inner[size];

  function multiply(vector: Float64Array, result: Float64Array): void {
    for (let i = 0; i < size; i++) {
      const isLast = i === size - 1;
      const weights = isLast ? edge : inner;
      let sum = i < BAND ? vector[0] * (isLast ? corner : edge[i + 1]) : 0;
      for (let jump = isLast ? 1 : 0, most = Math.min(i, BAND); jump <= most; jump++) {
        sum += weights[jump] * vector[i + 1 - jump];
      }
      result[i] = sum;
    }
  }

  let [vector, next] = [new Float64Array(size), new Float64Array(size)];
  vector[centre - 1] = 1;
  let logScale = LOG_SQRT_2PI + Math.log(n) / 2 + stirlingError(n);
  for (let step = 1; step <= n / 2; step++) {
    multiply(vector, next);
    [vector, next] = [next, vector];
    if (vector[centre - 1] < 1 / RESCALE) {
      vector = vector.map((value) => value * RESCALE);
      logScale -= 2 * Math.log(RESCALE);
    }
    if (logScale < -1100) {
      return 0;
    }
  }
  if (n % 2 === 1) {
    multiply(vector, next);
  }
  const other = n % 2 === 1 ? next : vector;
  const entry = vector.reduce((sum, value, i) => sum + value * other[size - 1 - i], 0);
  return Math.exp(logScale + Math.log(entry));
}

/** The series of Pelz and Good (1976) in powers of `1 / √n`, with an error of order `1 / n²`. */
function seriesCdf(d: number, n: number): number {
  const z = d * Math.sqrt(n);
  const s = z * z;
  const orders = [0, 0, 0, 0];
  for (let k = 0; k < 12; k++) {
    const odd = (Math.PI * (k + 0.5)) ** 2;
    const atOdd = Math.exp(-odd / (2 * s));
    const second = s * s * (6 * s + 2) + odd * (s * (2 * s - 5) + odd * (1 - 2 * s));
    const third =
      odd * (s * s * (135 - 96 * s) + odd * (s * (212 * s - 60) + odd * (5 - 30 * s))) -
      s ** 3 * (30 + 90 * s);
    const even = (Math.PI * (k + 1)) ** 2;
    const atEven = even * Math.exp(-even / (2 * s));
    orders[0] += atOdd / z;
    orders[1] += (atOdd * (odd - s)) / (6 * s * s);
    orders[2] += (atOdd * second) / (72 * z ** 7) - atEven / (36 * z ** 3);
    orders[3] += (atOdd * third) / (6480 * s ** 5) + (atEven * (3 * s - even)) / (216 * s ** 3);
  }
  const sum = orders.reduceRight((higher, order) => higher / Math.sqrt(n) + order);
  return Math.max(Math.sqrt(2 * Math.PI) * sum, 0);
}

function isOneSided(d: number, n: number): boolean {
  return d >= 0.5 || n * d * d >= ONE_SIDED_FROM;
}

export function kstwoCdf(d: number, n: number): number {
  if (!(2 * n * d > 1)) {
    return Number.isNaN(d) ? NaN : 0;
  }
  if (isOneSided(d, n)) {
    return 1 - kstwoSf(d, n);
  }
  return 2 * n * n * d <= MOST_WORK ? exactCdf(d, n) : seriesCdf(d, n);
}

export function kstwoSf(d: number, n: number): number {
  return isOneSided(d, n) ? 2 * smirnov(n, Math.min(d, 1)) : 1 - kstwoCdf(d, n);
}
