import stdlibBetaln from '@stdlib/math-base-special-betaln';
import stdlibGamma from '@stdlib/math-base-special-gamma';
import { gammaln, logPochhammer } from './log-gamma.js';

function isPole(x: number): boolean {
  return x <= 0 && Number.isInteger(x);
}

function signOfGamma(x: number): number {
  return x < 0 && Math.floor(x) % 2 !== 0 ? -1 : 1;
}

/** Beyond this size, the package gives up before the result is out of range. */
const DIRECT_UP_TO = 170;
/** Beyond this size, the result is out of range even beside a pole. */
const OUT_OF_RANGE_FROM = 200;

export function gamma(x: number): number {
  const size = Math.abs(x);
  if (!(size > DIRECT_UP_TO) || isPole(x) || x === -Infinity) {
    return stdlibGamma(x);
  }
  if (size > OUT_OF_RANGE_FROM) {
    return x > 0 ? Infinity : signOfGamma(x) * 0;
  }
  const steps = Math.ceil(size - DIRECT_UP_TO);
  const lower = x > 0 ? x - steps : x;
  let factors = 1;
  for (let k = 0; k < steps; k++) {
    factors *= lower + k;
  }
  return x > 0 ? stdlibGamma(lower) * factors : stdlibGamma(x + steps) / factors;
}

/** `log |B(a, b)|`. */
export function betaln(a: number, b: number): number {
  const low = Math.min(a, b);
  const high = Math.max(a, b);
  if (high < Infinity && low + high === Infinity) {
    // Of Stirling's formula, only the leading terms are left at this size.
    return -low * Math.log1p(high / low) - high * Math.log1p(low / high);
  }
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
