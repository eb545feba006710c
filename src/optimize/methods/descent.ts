// Newton's method for a minimum, with derivatives by differences. The differences are taken along axes
// in which the last Hessian is the identity, so that they stay accurate in a narrow valley.
import { cholesky, invertLower } from '../../linalg/cholesky.js';
import type { Vertex } from './simplex.js';

type Objective = (x: readonly number[]) => number;

const DIFFERENCE = 1e-4;
/** The limits assume variables in which 1 is a large step. */
const LONGEST_STEP = 2;
const LONGEST_AXIS = 100;
/** Twice the gain that a step promises, below which it is the last. */
const SETTLED = 1e-12;

export interface Descent extends Vertex {
  /** Whether `x` is a smooth minimum. If not, it is only the best point found. */
  readonly converged: boolean;
}

function moved(x: readonly number[], direction: readonly number[], length: number): number[] {
  return x.map((value, i) => value + length * direction[i]);
}

function derivatives(
  f: Objective,
  { x, fun }: Vertex,
  axes: readonly number[][],
): { gradient: number[]; hessian: Float64Array } {
  const n = axes.length;
  const bothWays = (direction: readonly number[]): number[] =>
    [DIFFERENCE, -DIFFERENCE].map((length) => f(moved(x, direction, length)) - fun);
  const curvature = ([ahead, behind]: number[]): number => (ahead + behind) / DIFFERENCE ** 2;
  const rises = axes.map(bothWays);
  const hessian = new Float64Array(n * n);
  for (let i = 0; i < n; i++) {
    hessian[i * n + i] = curvature(rises[i]);
    for (let j = 0; j < i; j++) {
      const diagonal = curvature(bothWays(moved(axes[i], axes[j], 1)));
      hessian[i * n + j] = (diagonal - curvature(rises[i]) - curvature(rises[j])) / 2;
      hessian[j * n + i] = hessian[i * n + j];
    }
  }
  return { gradient: rises.map(([ahead, behind]) => (ahead - behind) / (2 * DIFFERENCE)), hessian };
}

/** The rows of `L⁻¹`, where `L Lᵀ` is the Hessian plus the least ridge that makes it positive definite. */
function whitening(hessian: Float64Array, n: number): { rows: number[][]; isConvex: boolean } {
  const factorWith = (ridge: number): Float64Array | undefined => {
    const ridged = hessian.map((entry, at) => (at % (n + 1) === 0 ? entry + ridge : entry));
    const { factor, failedAt } = cholesky(ridged, n);
    const isRegular = factor.every((entry, at) => at % (n + 1) !== 0 || entry > 1e-4);
    return failedAt === undefined && isRegular ? factor : undefined;
  };
  let ridge = 0;
  while (ridge < Infinity && !factorWith(ridge)) {
    ridge = ridge * 4 || 1e-4;
  }
  // The least ridge may leave the matrix all but singular.
  const inverse = invertLower(factorWith(2 * ridge) ?? hessian, n);
  const rows = Array.from({ length: n }, (_, i) => [...inverse.subarray(i * n, (i + 1) * n)]);
  return { rows, isConvex: ridge === 0 };
}

function combination(axes: readonly number[][], amounts: readonly number[]): number[] {
  return axes.reduce(
    (sum, axis, i) => moved(sum, axis, amounts[i]),
    axes.map(() => 0),
  );
}

/** The factor that keeps differences short along an axis on which `f` is nearly flat. */
function shortening(axis: readonly number[]): number {
  return Math.min(1, LONGEST_AXIS / Math.hypot(...axis));
}

/** Whether `f` is the parabola that the axes predict well beyond the differences, as at no corner. */
function isSmoothAround(f: Objective, { x, fun }: Vertex, axes: readonly number[][]): boolean {
  return axes.every((axis) => {
    const length = 10 * DIFFERENCE * shortening(axis);
    const rise = f(moved(x, axis, length)) + f(moved(x, axis, -length)) - 2 * fun;
    return Math.abs(rise / length ** 2 - 1) < 0.2;
  });
}

function searchAlong(f: Objective, from: Vertex, step: readonly number[]): Vertex | undefined {
  let length = Math.min(1, LONGEST_STEP / Math.hypot(...step));
  for (let tries = 0; tries < 12; tries++, length /= 3) {
    const x = moved(from.x, step, length);
    const fun = f(x);
    if (fun < from.fun) {
      return { x, fun };
    }
  }
  return undefined;
}

/** Descends from `start` on a function whose values are of the order of 1. */
export function newtonDescent(f: Objective, start: readonly number[], maxiter: number): Descent {
  const n = start.length;
  let best: Vertex = { x: [...start], fun: f(start) };
  let axes: number[][] = start.map((_, i) => start.map((_, j) => Number(i === j)));
  for (let iteration = 0; iteration < maxiter && best.fun < Infinity; iteration++) {
    const { gradient, hessian } = derivatives(f, best, axes);
    if (!hessian.every(Number.isFinite)) {
      break;
    }
    const { rows, isConvex } = whitening(hessian, n);
    const slopes = rows.map((row) => row.reduce((sum, entry, i) => sum + entry * gradient[i], 0));
    const whitened = rows.map((row) => combination(axes, row));
    const step = combination(
      whitened,
      slopes.map((slope) => -slope),
    );
    axes = whitened.map((axis) => axis.map((entry) => entry * shortening(axis)));

    if (Math.hypot(...slopes) ** 2 < SETTLED) {
      const converged = isConvex && Math.hypot(...step) < 0.01 && isSmoothAround(f, best, whitened);
      // The gain of the last step may be below rounding, but the step itself is not.
      const x = moved(best.x, step, 1);
      const fun = converged ? f(x) : Infinity;
      return fun <= best.fun + SETTLED ? { x, fun, converged } : { ...best, converged };
    }
    const next = searchAlong(f, best, step);
    if (!next) {
      break;
    }
    best = next;
  }
  return { ...best, converged: n === 0 };
}
