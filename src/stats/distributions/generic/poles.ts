// Floats are dense around 0 only. Next to any other pole, an integral has few of them to work with.
import type { RealFunction } from '#core/roots.js';

/** The least distance from 0 that keeps all its digits, with room to spare. */
export const SMALLEST = 1e-300;

/** A power of two near the size of `x`, so that its fractions added to `x` give floats. */
function binadeOf(x: number): number {
  return 2 ** Math.floor(Math.log2(Math.abs(x)));
}

/** Whether a function grows without bound towards `x`, from the side of `inwards`. */
export function growsTowards(logf: RealFunction, x: number, inwards: number): boolean {
  const step = inwards * Math.max(binadeOf(x) * 2 ** -50, SMALLEST);
  const [near, middle, far] = [1, 16, 256].map((k) => logf(x + k * step));
  // A power gains as much over each of these steps, and a smooth function ever less.
  return near === Infinity || near - middle > Math.max(1e-3, Math.abs(middle - far) / 4);
}

/**
 * How near to a pole to integrate, before extrapolating. That is as far from rounding as leaves a
 * long stretch over which the density is a plain power.
 */
export function marginOf(logDensity: RealFunction, pole: number, inwards: number): number {
  if (Math.abs(pole) < 1e-280) {
    return SMALLEST;
  }
  const size = binadeOf(pole);
  function bendAt(distance: number): number {
    const [near, middle, far] = [1, 2, 4].map((k) => logDensity(pole + inwards * k * distance));
    return Math.abs(near - 2 * middle + far);
  }
  let margin = size * 2 ** -44;
  while (margin < size * 2 ** -30 && bendAt(margin * 2 ** 16) < 0.01) {
    margin *= 2;
  }
  return margin;
}
