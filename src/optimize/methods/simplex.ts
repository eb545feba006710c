export interface SimplexSettings {
  /** The search ends when all vertices are within `xatol` and `fatol` of the best. */
  readonly xatol?: number;
  readonly fatol?: number;
  readonly maxiter?: number;
  readonly maxfev?: number;
  /** Scale the moves to the dimension (Gao and Han, 2012). */
  readonly adaptive?: boolean;
  /** `[low, high]` for each variable. Points are clipped to them. */
  readonly bounds?: readonly (readonly [number, number])[];
  readonly initialSimplex?: readonly (readonly number[])[];
  /** Called with the best vertex after each iteration. */
  readonly onIteration?: (best: Vertex) => void;
}

export interface Vertex {
  readonly x: number[];
  readonly fun: number;
}

export interface SimplexSearch extends Vertex {
  readonly iterations: number;
  readonly evaluations: number;
  readonly converged: boolean;
}

/** `start`, and a point 5% along each axis from it, turned back where that passes a bound. */
function simplexAround(start: readonly number[], bounds: SimplexSettings['bounds']): number[][] {
  const moved = start.map((value, axis) => {
    const step = value === 0 ? 0.00025 : 1.05 * value - value;
    const [low, high] = bounds?.[axis] ?? [-Infinity, Infinity];
    const point = [...start];
    point[axis] = value + step < low || value + step > high ? value - step : value + step;
    return point;
  });
  return [[...start], ...moved];
}

/** The mean of all vertices but the last. */
function centreOfBest(simplex: readonly Vertex[]): number[] {
  const kept = simplex.slice(0, -1);
  return kept.map((_, axis) => kept.reduce((sum, { x }) => sum + x[axis], 0) / kept.length);
}

function isSmall([best, ...others]: readonly Vertex[], xatol: number, fatol: number): boolean {
  return others.every(
    ({ x, fun }) =>
      Math.abs(fun - best.fun) <= fatol &&
      x.every((value, axis) => Math.abs(value - best.x[axis]) <= xatol),
  );
}

/**
 * The simplex method of Nelder and Mead, as Lagarias and others (1998) state it. NaN counts as worse
 * than any number, and `f` must not change its argument.
 */
export function nelderMead(
  f: (x: number[]) => number,
  start: readonly number[],
  settings: SimplexSettings = {},
): SimplexSearch {
  const n = start.length;
  const { xatol = 1e-4, fatol = 1e-4, bounds } = settings;
  // One limit, given alone, lifts the other.
  const unset =
    settings.maxiter === undefined && settings.maxfev === undefined ? 200 * n : Infinity;
  const { maxiter = unset, maxfev = unset } = settings;
  // In two dimensions the adaptive moves are the classical ones.
  const size = settings.adaptive ? Math.max(n, 2) : 2;
  const [expansion, contraction, shrinkage] = [1 + 2 / size, 0.75 - 0.5 / size, 1 - 1 / size];
  let evaluations = 0;

  function clip(point: readonly number[]): number[] {
    return point.map((value, axis) =>
      bounds ? Math.min(Math.max(value, bounds[axis][0]), bounds[axis][1]) : value,
    );
  }

  function vertexAt(point: readonly number[]): Vertex {
    const x = clip(point);
    const fun = f(x);
    evaluations++;
    return { x, fun: Number.isNaN(fun) ? Infinity : fun };
  }

  /** A better vertex on the line from the worst through the centre of the others, if one is found. */
  function replaceWorst(simplex: readonly Vertex[]): Vertex | undefined {
    const worst = simplex[n];
    const centre = centreOfBest(simplex);
    const beyond = (t: number): Vertex =>
      vertexAt(centre.map((value, axis) => (1 + t) * value - t * worst.x[axis]));
    const reflected = beyond(1);
    if (reflected.fun < simplex[0].fun) {
      const expanded = beyond(expansion);
      return expanded.fun < reflected.fun ? expanded : reflected;
    }
    if (reflected.fun < simplex[n - 1].fun) {
      return reflected;
    }
    if (reflected.fun < worst.fun) {
      const outside = beyond(contraction);
      return outside.fun <= reflected.fun ? outside : undefined;
    }
    const inside = beyond(-contraction);
    return inside.fun < worst.fun ? inside : undefined;
  }

  function shrink([best, ...others]: readonly Vertex[]): Vertex[] {
    const nearer = ({ x }: Vertex): Vertex =>
      vertexAt(best.x.map((value, axis) => value + shrinkage * (x[axis] - value)));
    return [best, ...others.map(nearer)];
  }

  const byValue = (a: Vertex, b: Vertex): number => Number(a.fun > b.fun) - Number(a.fun < b.fun);
  const corners = settings.initialSimplex ?? simplexAround(clip(start), bounds);
  let simplex = corners.map(vertexAt).sort(byValue);
  let funAtRestart = Infinity;
  for (let iterations = 1; ; iterations++) {
    const [best] = simplex;
    const small = isSmall(simplex, xatol, fatol);
    const stalled = Number.isFinite(funAtRestart) && best.fun >= funAtRestart - fatol;
    const spent = iterations >= maxiter || evaluations >= maxfev;
    const onBound = best.x.some((value, axis) => bounds?.[axis].includes(value));
    if (small && onBound && !stalled && !spent) {
      // Clipping can flatten the simplex against a bound, which it can then never leave.
      funAtRestart = best.fun;
      simplex = simplexAround(best.x, bounds).map(vertexAt).sort(byValue);
    } else if (small || spent) {
      return { ...best, iterations, evaluations, converged: small || stalled };
    }
    const better = replaceWorst(simplex);
    simplex = (better ? [...simplex.slice(0, n), better] : shrink(simplex)).sort(byValue);
    settings.onIteration?.(simplex[0]);
  }
}
