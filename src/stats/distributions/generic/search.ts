import { brentRoot, type RealFunction } from '#core/roots.js';

/** An increasing map from all numbers onto an open interval, logarithmic towards both its ends. */
export interface Chart {
  readonly toPoint: RealFunction;
  readonly fromPoint: RealFunction;
}

export function chartOf(low: number, high: number): Chart {
  if (low === -Infinity) {
    return high === Infinity
      ? { toPoint: Math.sinh, fromPoint: Math.asinh }
      : { toPoint: (u) => high - Math.exp(-u), fromPoint: (x) => -Math.log(high - x) };
  }
  if (high === Infinity) {
    return { toPoint: (u) => low + Math.exp(u), fromPoint: (x) => Math.log(x - low) };
  }
  const fromEnd = (u: number): number => (high - low) * (Math.exp(u) / (1 + Math.exp(u)));
  return {
    toPoint: (u) => (u < 0 ? low + fromEnd(u) : high - fromEnd(-u)),
    fromPoint: (x) => Math.log(x - low) - Math.log(high - x),
  };
}

/** Beyond this, every chart has reached the end of its interval. */
const CHART_RANGE = 750;

/** Where an increasing function crosses zero between `low` and `high`, which may be infinite. */
export function solveIncreasing(
  f: RealFunction,
  low: number,
  high: number,
  guess?: number,
): number {
  const { toPoint, fromPoint } = chartOf(low, high);
  const finite = (u: number): number =>
    Math.min(Math.max(toPoint(u), -Number.MAX_VALUE), Number.MAX_VALUE);
  let near = guess !== undefined && guess > low && guess < high ? fromPoint(guess) : 0;
  const atGuess = f(finite(near));
  if (atGuess === 0 || Number.isNaN(atGuess)) {
    return atGuess === 0 ? finite(near) : NaN;
  }
  const direction = atGuess < 0 ? 1 : -1;
  const isBeyond = (u: number): boolean => direction * f(finite(u)) >= 0;
  let far = near + direction / 2;
  while (!isBeyond(far)) {
    if (direction * far > CHART_RANGE) {
      return toPoint(far);
    }
    [near, far] = [far, far + 2 * (far - near)];
  }
  while (Math.abs(far - near) > 1) {
    const middle = (near + far) / 2;
    [near, far] = isBeyond(middle) ? [near, middle] : [middle, far];
  }
  // The last digits are found in `x` itself, which is finer than the chart.
  const [a, b] = [finite(near), finite(far)];
  return brentRoot(f, a, b, { xtol: Math.abs(b - a) * 1e-17 + Number.MIN_VALUE, maxiter: 300 })
    .root;
}

/** The least integer from `low` to `high` at which `holds` has turned true, or else `high`. */
export function firstInteger(
  holds: (k: number) => boolean,
  low: number,
  high: number,
  guess: number,
): number {
  const test = (k: number): boolean => k >= high || (k >= low && k > -Infinity && holds(k));
  const start = Math.min(Math.max(Math.round(guess), low), high);
  const direction = test(start) ? -1 : 1;
  let [near, far] = [start, start + direction];
  for (let step = 2; test(far) === direction < 0; step *= 2) {
    [near, far] = [far, far + direction * step];
  }
  if (!Number.isFinite(far)) {
    return far;
  }
  let [fails, passes] = direction > 0 ? [near, far] : [far, near];
  for (;;) {
    const middle = Math.floor(fails / 2 + passes / 2);
    if (middle <= fails || middle >= passes) {
      return passes;
    }
    [fails, passes] = test(middle) ? [fails, middle] : [middle, passes];
  }
}
