import type { RealFunction } from '#core/roots.js';
import { localWidth } from './measure.js';

const LEVELS = 10;

/**
 * `f'(x)` from ever shorter steps to one side, extrapolated to no step (Ridders, 1982). Short steps
 * magnify the `noise` in `f`, and may then agree by chance.
 */
function derivative(f: RealFunction, x: number, firstStep: number, noise: number): number {
  const here = f(x);
  let previous: number[] = [];
  let best = { value: NaN, error: Infinity };
  for (let level = 0; level < LEVELS; level++) {
    const moved = x + firstStep / 2 ** level;
    const row = [(f(moved) - here) / (moved - x)];
    previous.forEach((coarser, order) => {
      const value = row[order] + (row[order] - coarser) / (2 ** (order + 1) - 1);
      const error = Math.abs(value - coarser) + (8 * noise) / Math.abs(moved - x);
      best = error < best.error ? { value, error } : best;
      row.push(value);
    });
    if (best.error <= 1e-11 * Math.abs(best.value)) {
      break;
    }
    previous = row;
  }
  return best.value;
}

/**
 * The log density at `x` from the logarithm of a tail that is smooth between `low` and `high`.
 * `rounding` is the absolute error of the tail, if it is one minus the other.
 */
export function logDensityOfTail(
  logTail: RealFunction,
  x: number,
  low: number,
  high: number,
  rounding = 0,
): number {
  const here = logTail(x);
  if (here === -Infinity) {
    return here;
  }
  const end = high - x >= x - low ? high : low;
  const step = Math.sign(end - x) * localWidth(logTail, x, end);
  return (
    here + Math.log(Math.abs(derivative(logTail, x, step, rounding && rounding * Math.exp(-here))))
  );
}
