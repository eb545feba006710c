// Minimisation in one variable. NaN counts as worse than any number.

export interface Point {
  readonly x: number;
  readonly fun: number;
}

export interface LineSearch extends Point {
  readonly iterations: number;
  readonly converged: boolean;
}

/** An interval, and a point in it that is lower than its ends. */
export interface Bracket {
  readonly low: number;
  readonly high: number;
  readonly inner: Point;
}

/** The smaller part of the golden section, `(3 - √5) / 2`. */
const GOLDEN_PART = 0.3819660112501051;
const GOLDEN_RATIO = 1.618033988749895;
const SQRT_EPSILON = 1.4901161193847656e-8;

function probe(f: (x: number) => number, x: number): Point {
  const fun = f(x);
  return { x, fun: Number.isNaN(fun) ? Infinity : fun };
}

/** Walks downhill from two points in growing steps until the function rises, if it ever does. */
export function findBracket(f: (x: number) => number, a = 0, b = 1): Bracket | undefined {
  let [behind, inner] = [probe(f, a), probe(f, b)];
  if (inner.fun > behind.fun) {
    [behind, inner] = [inner, behind];
  }
  for (let step = 0; step < 1000; step++) {
    const ahead = probe(f, inner.x + GOLDEN_RATIO * (inner.x - behind.x));
    if (!Number.isFinite(ahead.x) || ahead.fun === -Infinity) {
      break;
    }
    if (ahead.fun > inner.fun) {
      return { low: Math.min(behind.x, ahead.x), high: Math.max(behind.x, ahead.x), inner };
    }
    [behind, inner] = [inner, ahead];
  }
  return undefined;
}

/** How far the vertex of the parabola through three points is from the first. */
function stepToVertex(best: Point, second: Point, third: Point): number {
  const r = (best.x - second.x) * (best.fun - third.fun);
  const q = (best.x - third.x) * (best.fun - second.fun);
  return ((best.x - second.x) * r - (best.x - third.x) * q) / (2 * (q - r));
}

export interface LineSettings {
  /** The search ends when the minimum is within `2 (xrtol |x| + xatol)` of `x`. */
  readonly xrtol?: number;
  readonly xatol?: number;
  readonly maxiter?: number;
  /** False for golden sections alone. */
  readonly parabolic?: boolean;
}

/** Narrows a bracket by golden sections and parabolic steps (Brent, 1973, chapter 5). */
export function minimizeBracketed(
  f: (x: number) => number,
  { low, high, inner }: Bracket,
  { xrtol = 1.48e-8, xatol = 1e-11, maxiter = 500, parabolic = true }: LineSettings = {},
): LineSearch {
  let [best, second, third] = [inner, inner, inner];
  let step = 0;
  let stepBefore = 0;
  for (let iterations = 0; ; iterations++) {
    const tolerance = xrtol * Math.abs(best.x) + xatol;
    const narrow = Math.max(best.x - low, high - best.x) <= 2 * tolerance;
    if (narrow || iterations >= maxiter) {
      return { ...best, iterations, converged: narrow && Number.isFinite(best.fun) };
    }

    const toFarEnd = (best.x - low > high - best.x ? low : high) - best.x;
    const tryParabola = parabolic && Math.abs(stepBefore) > tolerance;
    const trial = tryParabola ? stepToVertex(best, second, third) : NaN;
    const room = Math.min(best.x + trial - low, high - best.x - trial);
    if (Math.abs(trial) < Math.abs(stepBefore) / 2 && room > 0) {
      stepBefore = step;
      step = room < 2 * tolerance ? Math.sign(toFarEnd) * tolerance : trial;
    } else {
      stepBefore = toFarEnd;
      step = GOLDEN_PART * toFarEnd;
    }

    const next = probe(f, best.x + (step < 0 ? -1 : 1) * Math.max(Math.abs(step), tolerance));
    if (next.fun <= best.fun) {
      [low, high] = next.x < best.x ? [low, best.x] : [best.x, high];
      [best, second, third] = [next, best, second];
    } else {
      [low, high] = next.x < best.x ? [next.x, high] : [low, next.x];
      if (next.fun <= second.fun || second === best) {
        [second, third] = [next, second];
      } else if (next.fun <= third.fun || third === best || third === second) {
        third = next;
      }
    }
  }
}

/** A local minimum within finite bounds, to about `xatol`. The bounds themselves are never tried. */
export function minimizeBounded(
  f: (x: number) => number,
  low: number,
  high: number,
  { xatol = 1e-5, maxiter = 500 }: Pick<LineSettings, 'xatol' | 'maxiter'> = {},
): LineSearch {
  const inner = probe(f, low + GOLDEN_PART * (high - low));
  const settings = { xrtol: SQRT_EPSILON, xatol: xatol / 3, maxiter };
  return minimizeBracketed(f, { low, high, inner }, settings);
}
