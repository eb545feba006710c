import stdlibErf from '@stdlib/math-base-special-erf';
import stdlibErfc from '@stdlib/math-base-special-erfc';
import { SQRT_PI } from './series.js';

export const erf: (x: number) => number = stdlibErf;
export const erfc: (x: number) => number = stdlibErfc;

/** `exp(x²) erfc(x)`. */
export function erfcx(x: number): number {
  if (!(x > 8)) {
    return Math.exp(x * x) * erfc(x);
  }
  // Laplace's continued fraction.
  let denominator = x;
  for (let k = 12; k > 0; k--) {
    denominator = x + k / 2 / denominator;
  }
  return 1 / SQRT_PI / denominator;
}

export function ndtr(x: number): number {
  return 0.5 * erfc(-x * Math.SQRT1_2);
}

export function logNdtr(x: number): number {
  if (x > 0) {
    return Math.log1p(-ndtr(-x));
  }
  return x > -20 ? Math.log(ndtr(x)) : Math.log(0.5 * erfcx(-x * Math.SQRT1_2)) - 0.5 * x * x;
}
