import stdlibErfcinv from '@stdlib/math-base-special-erfcinv';
import stdlibErfinv from '@stdlib/math-base-special-erfinv';
import { erfcx, logNdtr } from './normal.js';
import { LOG_SQRT_2PI, SQRT_PI } from './series.js';

export const erfinv: (y: number) => number = stdlibErfinv;

export function erfcinv(y: number): number {
  const x = stdlibErfcinv(y);
  if (!(x > 8 && x < Infinity)) {
    return x;
  }
  // The library is some hundred roundings out in the far tail; a Newton step on log erfc mends that.
  const scaled = erfcx(x);
  return x + (Math.log(scaled) - x * x - Math.log(y)) * scaled * (SQRT_PI / 2);
}

export function ndtri(p: number): number {
  return p === 0.5 ? 0 : -Math.SQRT2 * erfcinv(2 * p);
}

/** The inverse of `logNdtr`. */
export function ndtriExp(logP: number): number {
  if (!(logP < -700)) {
    return logP > -Math.LN2 ? -ndtri(-Math.expm1(logP)) : ndtri(Math.exp(logP));
  }
  const leading = Math.SQRT2 * Math.sqrt(-logP);
  if (logP < -1e20) {
    return -leading;
  }
  let x = (Math.log(leading) + LOG_SQRT_2PI) / leading - leading;
  for (let step = 0; step < 3; step++) {
    x -= (logNdtr(x) - logP) * erfcx(-x * Math.SQRT1_2) * SQRT_PI * Math.SQRT1_2;
  }
  return x;
}
