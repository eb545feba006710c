import { Call } from '#core/call.js';
import { boolean, integer, number, readOptions } from '#core/options.js';
import { bisectRoot, brentRoot, ROOT_DEFAULTS } from '#core/roots.js';
import type { Exactly, None } from '#core/types.js';
import { numericFunction } from '#core/user-function.js';
import { notConverged, type Root } from './results.js';
import { finite, positive } from './rules.js';

/** The root is found to within `xtol + rtol |root|`. */
export interface BracketedOptions {
  /** 2e-12 by default. */
  xtol?: number;
  /** By default four roundings, 8.9e-16, which is also the least allowed. */
  rtol?: number;
  /** 100 by default. */
  maxiter?: number;
  /** Give a `RootResult` in place of the root alone. */
  fullOutput?: boolean;
}

function findRoot<Result>(
  call: Call,
  method: typeof brentRoot,
  given: { f: (x: number) => number; a: number; b: number },
  options: unknown,
): Result {
  const f = numericFunction(call, 'f', given.f);
  const [a, b] = [finite().read(call, 'a', given.a), finite().read(call, 'b', given.b)];
  const { fullOutput, ...settings } = readOptions(call, options, {
    xtol: positive().or(ROOT_DEFAULTS.xtol),
    rtol: number(ROOT_DEFAULTS.rtol).or(ROOT_DEFAULTS.rtol),
    maxiter: integer(1).or(ROOT_DEFAULTS.maxiter),
    fullOutput: boolean().or(false),
  });
  const values: number[] = [];
  function recorded(x: number): number {
    const value = f(x);
    if (Number.isNaN(value)) {
      throw call.error(`f must have a value from a to b, but f(${x}) is NaN`);
    }
    values.push(value);
    return value;
  }

  const { root, iterations, converged } = method(recorded, a, b, settings);
  if (Number.isNaN(root)) {
    throw call.error(`f(a) and f(b) must differ in sign, but are ${values.join(' and ')}`);
  }
  if (!converged) {
    throw notConverged(call, `maxiter (${iterations}) was reached`, root);
  }
  return (
    fullOutput ? { root, iterations, functionCalls: values.length, converged } : root
  ) as Result;
}

/**
 * A root of a continuous function that changes sign between `a` and `b`, by the method of Brent (1973):
 * as sure as bisection, and usually much quicker. Throws a `ConvergenceError` if `maxiter` is too few.
 *
 * @example
 * ```ts
 * optimize.brentq((x) => x * x - 2, 0, 2); // 1.41421356237
 * ```
 */
export function brentq<const O extends BracketedOptions = None>(
  f: (x: number) => number,
  a: number,
  b: number,
  options?: Exactly<O, BracketedOptions>,
): Root<O> {
  return findRoot(new Call('brentq'), brentRoot, { f, a, b }, options);
}

/**
 * A root of a continuous function that changes sign between `a` and `b`, by halving the interval.
 * Throws a `ConvergenceError` if `maxiter` is too few.
 *
 * @example
 * ```ts
 * optimize.bisect(Math.cos, 0, 3); // 1.5707963268
 * ```
 */
export function bisect<const O extends BracketedOptions = None>(
  f: (x: number) => number,
  a: number,
  b: number,
  options?: Exactly<O, BracketedOptions>,
): Root<O> {
  return findRoot(new Call('bisect'), bisectRoot, { f, a, b }, options);
}
