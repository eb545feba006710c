// The range of λ in which the transformed data stay well inside float64. The margins are SciPy's,
// so that the answers agree where the likelihood peaks outside.
import type { PowerMethod } from './curve.js';

type Bounds = [low: number, high: number];

/** The positive λ at which `exp(λ level) / λ` reaches a ten-thousandth of the greatest float. */
function boxCoxLimit(level: number): number {
  if (level <= 0) {
    return Infinity;
  }
  let lambda = 1;
  // Each round gains a factor of about 700.
  for (let round = 0; round < 8; round++) {
    lambda = (Math.log(Number.MAX_VALUE / 1e4) + Math.log(lambda)) / level;
  }
  return lambda;
}

function yeoJohnsonBounds(min: number, max: number): Bounds {
  const level = Math.log1p(Math.min(20 * Math.max(-min, max), Number.MAX_VALUE));
  const low = Math.log(2 ** -1022 / Number.EPSILON) / 2 / level;
  const high = Math.log(Number.MAX_VALUE * Number.EPSILON) / 2 / level;
  if (min >= 0) {
    return [low, high];
  }
  if (max < 0) {
    return [2 - high, 2 - low];
  }
  // Beyond 1e145 the two sides leave no common range, and only the identity is safe.
  return high < 1 ? [1, 1] : [Math.max(low, 2 - high), Math.min(high, 2 - low)];
}

export function lambdaBounds(method: PowerMethod, min: number, max: number): Bounds {
  return method === 'box-cox'
    ? [-boxCoxLimit(-Math.log(min)), boxCoxLimit(Math.log(max))]
    : yeoJohnsonBounds(min, max);
}
