import { Call } from '#core/call.js';
import { boolean, callback, integer, nullable, number, readOptions } from '#core/options.js';
import type { Exactly, None } from '#core/types.js';
import { numericFunction } from '#core/user-function.js';
import { notConverged, type Root } from './results.js';
import { finite, positive } from './rules.js';

type RealFunction = (x: number) => number;

/** The search ends at a step of at most `tol + rtol |x|`. */
export interface NewtonOptions {
  /** The derivative. Without it, secants stand in for tangents. */
  fprime?: RealFunction | null;
  /** The second derivative, which with `fprime` gives Halley's method. */
  fprime2?: RealFunction | null;
  /** The second point of the first secant; close to `x0` by default. */
  x1?: number | null;
  /** 1.48e-8 by default. */
  tol?: number;
  /** 0 by default. */
  rtol?: number;
  /** 50 by default. */
  maxiter?: number;
  /** Give a `RootResult` in place of the root alone. */
  fullOutput?: boolean;
}

/** The slope to follow from `x`, where the function has `value`. */
type Slope = (x: number, value: number) => number;

function tangents(fprime: RealFunction, fprime2?: RealFunction): Slope {
  return (x, value) => {
    const slope = fprime(x);
    const correction = fprime2 ? ((value / slope) * fprime2(x)) / (2 * slope) : 0;
    // A larger correction would turn the step round, or stall it where the slope vanishes.
    return Math.abs(correction) < 1 ? slope * (1 - correction) : slope;
  };
}

function nudge(x: number): number {
  return x * 1.0001 + (x < 0 ? -1e-4 : 1e-4);
}

function secants(
  f: RealFunction,
  first: number,
  isSmall: (step: number, x: number) => boolean,
): Slope {
  let [previous, fPrevious] = [first, f(first)];
  return (x, value) => {
    let slope = (value - fPrevious) / (x - previous);
    // A steep secant to a distant point gives a small step anywhere, which would pass for convergence.
    const near = nudge(x);
    if (isSmall(value / slope, x) && Math.abs(x - previous) > 10 * Math.abs(near - x)) {
      slope = (f(near) - value) / (near - x);
    }
    [previous, fPrevious] = [x, value];
    return slope;
  };
}

/**
 * A root of `func` near `x0`, by Newton's step `x - func(x) / fprime(x)`, or by the secant method or
 * Halley's according to the derivatives given. It may not converge, and then throws a
 * `ConvergenceError`; where you know a change of sign, prefer `brentq`.
 *
 * @example
 * ```ts
 * optimize.newton((x) => x ** 3 - 2, 1); // 1.25992105
 * optimize.newton(Math.sin, 3, { fprime: Math.cos }); // 3.14159265
 * ```
 */
export function newton<const O extends NewtonOptions = None>(
  func: RealFunction,
  x0: number,
  options?: Exactly<O, NewtonOptions>,
): Root<O> {
  const call = new Call('newton');
  let x = finite().read(call, 'x0', x0);
  const { fprime, fprime2, x1, tol, rtol, maxiter, fullOutput } = readOptions(call, options, {
    fprime: nullable(callback<RealFunction>()).or(null),
    fprime2: nullable(callback<RealFunction>()).or(null),
    x1: nullable(finite().where('a finite number other than x0', (value) => value !== x0)).or(null),
    tol: positive().or(1.48e-8),
    rtol: number(0).or(0),
    maxiter: integer(1).or(50),
    fullOutput: boolean().or(false),
  });
  if (fprime2 && !fprime) {
    throw call.error('fprime2 needs fprime too');
  }

  let functionCalls = 0;
  function counted(name: string, given: RealFunction): RealFunction {
    const checked = numericFunction(call, name, given);
    return (at) => {
      functionCalls++;
      return checked(at);
    };
  }
  const found = (root: number, iterations: number): Root<O> =>
    (fullOutput ? { root, iterations, functionCalls, converged: true } : root) as Root<O>;
  const isSmall = (step: number, at: number): boolean =>
    Math.abs(step) <= tol + Math.max(rtol, 2 * Number.EPSILON) * Math.abs(at);

  const f = counted('func', func);
  let value = f(x);
  let slopeAt: Slope;
  if (fprime) {
    slopeAt = tangents(
      counted('fprime', fprime),
      fprime2 ? counted('fprime2', fprime2) : undefined,
    );
  } else {
    slopeAt = secants(f, x1 ?? nudge(x), isSmall);
  }

  for (let iterations = 0; iterations < maxiter; iterations++) {
    if (value === 0) {
      return found(x, iterations);
    }
    const slope = slopeAt(x, value);
    const step = value / slope;
    if (!Number.isFinite(x - step) || !Number.isFinite(slope)) {
      throw notConverged(call, `func is ${value} with a slope of ${slope}`, x);
    }
    x -= step;
    if (isSmall(step, x)) {
      return found(x, iterations + 1);
    }
    value = f(x);
  }
  throw notConverged(call, `maxiter (${maxiter}) was reached`, x);
}
