// One root for each slice. The searches advance together, so that a step of them all is one kernel.

/** Where to look for the zero of a decreasing function. */
export interface Search {
  readonly start: number;
  /** The first step, and the scale of the tolerance near zero. */
  readonly step: number;
  /** A bound is the answer if the zero lies beyond it. */
  readonly low: number;
  readonly high: number;
}

interface Point {
  readonly x: number;
  readonly y: number;
}

/** Yields each point to try, and is resumed with the function's value there. */
type Trials<Result> = Generator<number, Result, number>;

/** NaN means overflow, which happens only far beyond the zero. */
function* sample(x: number, direction: number): Trials<Point> {
  const y = yield x;
  return { x, y: Number.isNaN(y) ? -direction * Infinity : y };
}

/** Where to try next between `a` and `b`, as a fraction: Chandrupatla's (1997) rule. */
function nextFraction(a: Point, b: Point, dropped: Point): number {
  const along = (a.x - b.x) / (dropped.x - b.x);
  const rise = (a.y - b.y) / (dropped.y - b.y);
  if (!(rise ** 2 < along && (1 - rise) ** 2 < 1 - along)) {
    return 0.5;
  }
  const weightOfB = (a.y / (b.y - a.y)) * (dropped.y / (b.y - dropped.y));
  const weightOfDropped = (a.y / (dropped.y - a.y)) * (b.y / (dropped.y - b.y));
  return weightOfB + (weightOfDropped * (dropped.x - a.x)) / (b.x - a.x);
}

function* findZero({ start, step, low, high }: Search, tolerance: number): Trials<number> {
  let a: Point = { x: start, y: yield start };
  const direction = Math.sign(a.y);
  if (!direction) {
    return direction === 0 ? start : NaN;
  }
  let b = a;
  for (let stride = step; Math.sign(a.y) === direction; stride *= 2) {
    if (a.x === (direction > 0 ? high : low)) {
      return a.x;
    }
    b = a;
    a = yield* sample(Math.min(Math.max(a.x + direction * stride, low), high), direction);
  }

  for (let fraction = 0.5; ;) {
    const best = Math.abs(a.y) < Math.abs(b.y) ? a : b;
    const margin = (tolerance * (step + Math.abs(best.x))) / Math.abs(b.x - a.x);
    if (best.y === 0 || !(margin > 0 && margin < 0.5)) {
      return best.x;
    }
    const clamped = Math.min(Math.max(fraction, margin), 1 - margin);
    const next = yield* sample(a.x + clamped * (b.x - a.x), direction);
    const [kept, dropped] = Math.sign(next.y) === Math.sign(a.y) ? [b, a] : [a, b];
    [a, b] = [next, kept];
    fraction = nextFraction(a, b, dropped);
  }
}

/** The zero for each search; NaN for an absent one. `evaluate` maps a point for each to its value. */
export async function findZeros(
  searches: readonly (Search | undefined)[],
  tolerance: number,
  evaluate: (points: Float64Array, round: number) => Promise<Float64Array>,
): Promise<Float64Array> {
  const points = new Float64Array(searches.length).fill(NaN);
  const running = searches.map((search) => search && findZero(search, tolerance));
  let values: Float64Array = points;
  for (let round = 0; ; round++) {
    running.forEach((trials, i) => {
      const trial = trials?.next(values[i]);
      points[i] = trial?.value ?? points[i];
      running[i] = trial?.done ? undefined : trials;
    });
    if (!running.some(Boolean)) {
      return points;
    }
    values = await evaluate(points, round);
  }
}
