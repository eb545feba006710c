import { Call } from '#core/call.js';
import { toHostArray } from '#core/input.js';
import { NDArray } from '#core/ndarray.js';
import {
  boolean,
  callback,
  integer,
  listOf,
  nullable,
  number,
  optionalArray,
  pairOf,
  readOptions,
} from '#core/options.js';
import { sameShape, showShape } from '#core/shape.js';
import type { Data } from '#core/types.js';
import { numericFunction } from '#core/user-function.js';
import { nelderMead, type SimplexSettings } from './methods/simplex.js';
import { notConverged, type MinimizeResult } from './results.js';
import { methodName, methodOptions } from './rules.js';

/** The search ends when every vertex is within `xatol` and `fatol` of the best. */
export interface NelderMeadOptions {
  /** 1e-4 by default. */
  xatol?: number;
  /** 1e-4 by default. */
  fatol?: number;
  /** The most iterations. If neither limit is given, both are 200 for each variable. */
  maxiter?: number;
  /** No iteration begins after this many calls of the function. */
  maxfev?: number;
  /** Scale the moves to the number of variables (Gao and Han, 2012), which helps with many. */
  adaptive?: boolean;
  /** The `n + 1` vertices to start from, one to a row, in place of those around `x0`. */
  initialSimplex?: Data;
}

export interface MinimizeOptions {
  method?: 'Nelder-Mead' | 'nelder-mead';
  /** `[low, high]` for each variable, with `null` for no bound. */
  bounds?: readonly (readonly (number | null)[])[] | null;
  /** The default of `xatol` and `fatol`. */
  tol?: number | null;
  /** Called with the best point after each iteration. */
  callback?: ((x: number[]) => void) | null;
  options?: NelderMeadOptions;
}

function readStart(call: Call, x0: unknown): number[] {
  const { data, shape } = toHostArray(call, 'x0', x0);
  if (shape.length > 1 || data.length === 0) {
    throw call.error(`x0 must be a vector that is not empty, but has shape ${showShape(shape)}`);
  }
  if (!data.every(Number.isFinite)) {
    throw call.error('x0 must be finite, but holds NaN or an infinity');
  }
  return Array.from(data);
}

function readSimplex(call: Call, given: unknown, n: number): number[][] {
  const { data, shape } = toHostArray(call, 'initialSimplex', given);
  if (!sameShape(shape, [n + 1, n]) || !data.every(Number.isFinite)) {
    throw call.error(`initialSimplex must be finite, with shape ${showShape([n + 1, n])}`);
  }
  return new NDArray(data, [n + 1, n] as const).toArray();
}

function readSettings(call: Call, options: unknown, n: number): SimplexSettings {
  const range = pairOf(nullable(number())).where(
    'in order',
    ([low, high]) => (low ?? -Infinity) <= (high ?? Infinity),
  );
  const given = readOptions(call, options, {
    method: methodName(['Nelder-Mead']).or('Nelder-Mead'),
    bounds: nullable(
      listOf(range).where(`a list of ${n} pairs with low ≤ high`, ({ length }) => length === n),
    ).or(null),
    tol: nullable(number(0)).or(null),
    callback: nullable(callback<(x: number[]) => void>()).or(null),
    options: methodOptions(),
  });
  const { initialSimplex, ...settings } = readOptions(call, given.options, {
    xatol: number(0).or(given.tol ?? 1e-4),
    fatol: number(0).or(given.tol ?? 1e-4),
    maxiter: integer(1).or(undefined),
    maxfev: integer(1).or(undefined),
    adaptive: boolean().or(false),
    initialSimplex: optionalArray().or(null),
  });
  return {
    ...settings,
    initialSimplex: initialSimplex === null ? undefined : readSimplex(call, initialSimplex, n),
    bounds: given.bounds?.map(([low, high]) => [low ?? -Infinity, high ?? Infinity]),
    onIteration: ({ x }) => given.callback?.([...x]),
  };
}

/**
 * A local minimum of a function of several variables, by the simplex method of Nelder and Mead (1965),
 * which needs no derivatives. Throws a `ConvergenceError` if it runs out of iterations or calls.
 *
 * @example
 * ```ts
 * const { x } = optimize.minimize(([a, b]) => (a - 1) ** 2 + (b - 2.5) ** 2, [2, 0], { tol: 1e-8 });
 * x.get(1); // 2.500000
 * ```
 */
export function minimize(
  fun: (x: number[]) => number,
  x0: Data,
  options?: MinimizeOptions,
): MinimizeResult<NDArray<1>> {
  const call = new Call('minimize');
  const f = numericFunction(call, 'fun', fun);
  const start = readStart(call, x0);
  const search = nelderMead((x) => f([...x]), start, readSettings(call, options, start.length));
  const { iterations: nit, evaluations: nfev } = search;
  if (!search.converged) {
    const reason = Number.isFinite(search.fun)
      ? `maxiter or maxfev was reached after ${nit} iterations and ${nfev} calls`
      : 'fun is not finite';
    throw notConverged(call, reason, search.x);
  }
  return { x: new NDArray<1>(search.x), fun: search.fun, nit, nfev, success: true };
}
