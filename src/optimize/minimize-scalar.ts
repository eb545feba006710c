import { Call, show } from '#core/call.js';
import { integer, listOf, nullable, pairOf, readOptions } from '#core/options.js';
import { numericFunction } from '#core/user-function.js';
import {
  findBracket,
  minimizeBounded,
  minimizeBracketed,
  type Bracket,
  type LineSearch,
} from './methods/line-search.js';
import { notConverged, type MinimizeResult } from './results.js';
import { finite, methodName, methodOptions, positive } from './rules.js';

type RealFunction = (x: number) => number;
type MethodName = 'brent' | 'golden' | 'bounded';

export interface MinimizeScalarOptions {
  /** `'bounded'` if there are `bounds`, and otherwise `'brent'`. */
  method?: MethodName | Capitalize<MethodName> | null;
  /** Two points to go downhill from, `[0, 1]` by default; or three, with the middle one lowest. */
  bracket?: readonly number[] | null;
  /** The finite interval `[low, high]` to search. */
  bounds?: readonly number[] | null;
  /** The default of `xtol` or `xatol`. */
  tol?: number | null;
  options?: {
    /** 500 by default, and 5000 for `'golden'`. */
    maxiter?: number;
    /** The relative error in `x` for `'brent'` and `'golden'`; 1.48e-8 by default. */
    xtol?: number;
    /** The absolute error in `x` for `'bounded'`; 1e-5 by default. */
    xatol?: number;
  };
}

function bracketFrom(call: Call, f: RealFunction, points: readonly number[]): Bracket | undefined {
  if (points.length === 2) {
    return findBracket(f, points[0], points[1]);
  }
  const [first, x, last] = points;
  const [low, high] = [Math.min(first, last), Math.max(first, last)];
  const fun = f(x);
  if (!(low < x && x < high && fun < f(low) && fun < f(high))) {
    throw call.error(
      `the middle of bracket must lie between its ends and be lower than both, but it is ${show(points)}`,
    );
  }
  return { low, high, inner: { x, fun } };
}

/**
 * A local minimum of a function of one variable, by golden sections and parabolic steps (Brent, 1973).
 * Throws a `ConvergenceError` if it finds none.
 *
 * @example
 * ```ts
 * optimize.minimizeScalar((x) => (x - 2) ** 2 + 1).x; // 2.000000
 * optimize.minimizeScalar(Math.cos, { bounds: [0, 6] }).x; // 3.1416
 * ```
 */
export function minimizeScalar(fun: RealFunction, options?: MinimizeScalarOptions): MinimizeResult {
  const call = new Call('minimizeScalar');
  const checked = numericFunction(call, 'fun', fun);
  const { bracket, bounds, tol, ...given } = readOptions(call, options, {
    method: nullable(methodName(['brent', 'golden', 'bounded'])).or(null),
    bracket: nullable(
      listOf(finite()).where(
        'two or three different finite numbers',
        (points) => [2, 3].includes(points.length) && points[0] !== points[1],
      ),
    ).or(null),
    bounds: nullable(
      pairOf(finite()).where('two finite numbers in order', ([low, high]) => low <= high),
    ).or(null),
    tol: nullable(positive()).or(null),
    options: methodOptions(),
  });
  const method = given.method?.toLowerCase() ?? (bounds ? 'bounded' : 'brent');
  if ((method === 'bounded') !== (bounds !== null)) {
    throw call.error(`method '${method}' ${bounds ? 'cannot keep to' : 'needs'} bounds`);
  }

  let nfev = 0;
  let lowest = { x: NaN, fun: Infinity };
  function f(x: number): number {
    const value = checked(x);
    nfev++;
    lowest = value < lowest.fun ? { x, fun: value } : lowest;
    return value;
  }

  const maxiter = integer(1).or(method === 'golden' ? 5000 : 500);
  let search: LineSearch;
  if (bounds) {
    const schema = { maxiter, xatol: positive().or(tol ?? 1e-5) };
    search = minimizeBounded(f, ...bounds, readOptions(call, given.options, schema));
  } else {
    const schema = { maxiter, xtol: positive().or(tol ?? 1.48e-8) };
    const { xtol, ...settings } = readOptions(call, given.options, schema);
    const start = bracketFrom(call, f, bracket ?? [0, 1]);
    if (!start) {
      throw notConverged(call, 'fun never rose on the way downhill', lowest.x);
    }
    const xrtol = Math.max(xtol, Number.EPSILON);
    search = minimizeBracketed(f, start, { ...settings, xrtol, parabolic: method === 'brent' });
  }

  if (!search.converged) {
    const finished = Number.isFinite(search.fun);
    const reason = finished ? `maxiter (${search.iterations}) was reached` : 'fun is not finite';
    throw notConverged(call, reason, search.x);
  }
  return { x: search.x, fun: search.fun, nit: search.iterations, nfev, success: true };
}
