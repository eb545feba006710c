/** One tail of a distribution on the positive numbers. */
export interface Tail {
  readonly upper: boolean;
  probability(x: number): number;
  /** `x` times the density. */
  slope(x: number): number;
}

/** Bisection alone would cross the whole range of float64 in a third of this. */
const MAX_STEPS = 200;

function representable(x: number): number {
  return Math.min(Math.max(x, Number.MIN_VALUE), Number.MAX_VALUE);
}

/**
 * Where a tail has the given probability. It is Newton's method on log probability against log x,
 * which converges from any start if log x has a log-concave density. Bisection covers underflow.
 */
export function invertTail(tail: Tail, target: number, guess: number): number {
  if (target === 0) {
    return tail.upper ? Infinity : 0;
  }
  const direction = tail.upper ? 1 : -1;
  let low = 0;
  let high = Infinity;
  let x = guess >= 0 ? representable(guess) : 1;
  for (let step = 0; step < MAX_STEPS; step++) {
    const probability = tail.probability(x);
    const miss = direction * Math.log(probability / target);
    if (Number.isNaN(miss)) {
      return NaN;
    }
    const newton = x + x * Math.expm1((miss * probability) / tail.slope(x));
    if (Math.abs(miss) < 1e-9 || newton === x) {
      return Number.isNaN(newton) ? x : newton;
    }
    if (miss > 0) {
      low = x;
    } else {
      high = x;
    }
    let next = representable(newton);
    if (!(next > low && next < high)) {
      next = Math.sqrt(representable(low)) * Math.sqrt(representable(high));
    }
    if (!(next > low && next < high)) {
      break;
    }
    x = next;
  }
  if (low === 0 || high === Infinity) {
    return low === 0 ? 0 : Infinity;
  }
  return x;
}
