import stdlibBetaln from '@stdlib/math-base-special-betaln';
import stdlibGamma from '@stdlib/math-base-special-gamma';
import { gammaln, logPochhammer } from './log-gamma.js';

export const gamma: (x: number) => number = stdlibGamma;

function isPole(x: number): boolean {
  return x <= 0 && Number.isInteger(x);
}

function signOfGamma(x: number): number {
  return x < 0 && Math.floor(x) % 2 !== 0 ? -1 : 1;
}

/** `log |B(a, b)|`. */
export function betaln(a: number, b: number): number {
  const low = Math.min(a, b);
  const high = Math.max(a, b);
  if (low > 0) {
    return stdlibBetaln(low, high);
  }
  if (isPole(low) || isPole(high)) {
    // The poles of Γ(low) and Γ(low + high) cancel, which leaves ±B(1 - low - high, high).
    return high > 0 && isPole(low + high) ? betaln(1 - low - high, high) : Infinity;
  }
  return low + high > 0
    ? gammaln(low) + logPochhammer(low + high, -low)
    : gammaln(low) + gammaln(high) - gammaln(low + high);
}

export function beta(a: number, b: number): number {
  const low = Math.min(a, b);
  const high = Math.max(a, b);
  if (isPole(low) || isPole(high)) {
    const size = Math.exp(betaln(low, high));
    return size < Infinity && high % 2 === 1 ? -size : size;
  }
  if (low > 1e-300 && low + high < 170) {
    return gamma(low) * (gamma(high) / gamma(low + high));
  }
  const sign = signOfGamma(low) * signOfGamma(high) * signOfGamma(low + high);
  return sign * Math.exp(betaln(low, high));
}
