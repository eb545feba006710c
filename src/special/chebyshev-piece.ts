// A tail probability over a short interval as a polynomial, where one is as good as the function.
import type { RealFunction } from '#core/roots.js';

/** The coefficients of a piece. */
export const TERMS = 10;
/** The values that a fit takes. With more of them than terms, their rounding errors average out. */
export const NODES = 17;
/** The series must be down to rounding by this term, so that those dropped are far below it. */
const SETTLED_BY = 8;

const LAST = NODES - 1;

/** `cos(π i / LAST)` around the whole circle. */
let cosines: Float64Array | undefined;

/** The Chebyshev series through values at the extrema of the last polynomial. */
function chebyshevSeries(values: readonly number[], cos: Float64Array): number[] {
  return values.map((_, k) => {
    let sum = (values[0] + (k % 2 === 0 ? values[LAST] : -values[LAST])) / 2;
    for (let j = 1; j < LAST; j++) {
      sum += values[j] * cos[(j * k) % cos.length];
    }
    return (k === 0 || k === LAST ? sum : 2 * sum) / LAST;
  });
}

/** Turns a Chebyshev series into one of powers, by `T(k) = 2 s T(k - 1) - T(k - 2)`. */
function toPowers(series: number[]): void {
  for (let power = 0; power < TERMS - 1; power++) {
    for (let k = TERMS - 1; k >= power + 2; k--) {
      series[k - 2] -= series[k];
      series[k] *= 2;
    }
  }
}

/**
 * The coefficients of `tail(middle + radius s)` in powers of `s` from -1 to 1; none if the tail is too
 * steep or rough there. It is monotonic and the ends are nodes, so no step or corner can go unseen.
 */
export function fitPiece(tail: RealFunction, middle: number, radius: number): number[] | undefined {
  const cos = (cosines ??= new Float64Array(2 * LAST).map((_, i) =>
    Math.cos((Math.PI * i) / LAST),
  ));
  const points = Array.from(cos.subarray(0, NODES), (node) => middle + radius * node);
  const values = points.map((x) => tail(x));
  const central = values[LAST / 2];
  const rises = values.map((value, j) => {
    // A point is its node rounded, which would show in a steep tail.
    const [before, after] = [Math.max(j - 1, 0), Math.min(j + 1, LAST)];
    const slope = (values[after] - values[before]) / (cos[after] - cos[before]);
    return value - central + slope * (cos[j] - (points[j] - middle) / radius);
  });
  const series = chebyshevSeries(rises, cos);

  const least = Math.min(values[0], values[LAST]);
  const smaller = Math.min(least, 1 - Math.max(values[0], values[LAST]));
  // A tail comes from an exponential, so its own rounding grows with its logarithm.
  const rounding = smaller > 0 ? smaller * (8 - Math.log(smaller)) : 0;
  const tolerance = Number.EPSILON * (least / 2 + rounding);
  if (!series.slice(SETTLED_BY).every((term) => Math.abs(term) <= tolerance)) {
    return undefined;
  }
  series.length = TERMS;
  toPowers(series);
  series[0] += central;
  return series;
}
