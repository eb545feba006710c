import { Call } from '#core/call.js';
import { ConvergenceError } from '#core/errors.js';
import { integer, listOf, nullable, number, readOptions } from '#core/options.js';
import { numericFunction } from '#core/user-function.js';
import { integrateAdaptively, QUADRATURE_DEFAULTS, type QuadratureSettings } from './adaptive.js';

/** An integral is done when its error is at most `max(epsabs, epsrel |value|)`. */
export interface QuadOptions {
  /** 1.49e-8 by default. */
  epsabs?: number;
  /** 1.49e-8 by default. */
  epsrel?: number;
  /** The most subintervals to use for each stretch between `points`; 200 by default. */
  limit?: number;
  /** Where the integrand has a narrow peak, a jump or a singularity. */
  points?: readonly number[] | null;
}

export interface QuadResult {
  readonly value: number;
  /** An estimate of the absolute error. */
  readonly error: number;
}

/** Each step scans all subintervals, so many more than this would look like a hang. */
const MAX_LIMIT = 100_000;
/** The rule's own allowance for rounding. */
const LEAST_EPSREL = 1.2e-14;

export function readQuadOptions(call: Call, options: unknown): QuadratureSettings {
  const { points, ...settings } = readOptions(call, options, {
    epsabs: number(0).or(QUADRATURE_DEFAULTS.epsabs),
    epsrel: number(0).or(QUADRATURE_DEFAULTS.epsrel),
    limit: integer(1, MAX_LIMIT).or(QUADRATURE_DEFAULTS.limit),
    points: nullable(listOf(number())).or(null),
  });
  if (settings.epsabs === 0 && settings.epsrel < LEAST_EPSREL) {
    throw call.error(
      `epsrel must be at least ${LEAST_EPSREL} when epsabs is 0, but is ${settings.epsrel}`,
    );
  }
  return { ...settings, points: points ?? [] };
}

/** Integrates, and throws unless the tolerance is met. */
export function integrateOrThrow(
  call: Call,
  f: (x: number) => number,
  [a, b]: readonly [number, number],
  settings: QuadratureSettings,
): QuadResult {
  let lastBad = '';
  function watched(x: number): number {
    const y = f(x);
    if (!Number.isFinite(y)) {
      lastBad = `the integrand is ${y} at ${x}; `;
    }
    return y;
  }
  const { value, error, converged } = integrateAdaptively(watched, a, b, settings);
  if (converged) {
    return { value, error };
  }
  const reason = Number.isFinite(value) ? `its error is about ${error.toPrecision(2)}; ` : lastBad;
  throw call.error(
    `the integral from ${a} to ${b} did not converge: the best estimate is ${value}, and ${reason}` +
      'if it exists, name any singularities in points, raise limit or loosen epsabs and epsrel',
    ConvergenceError,
  );
}

/**
 * The integral of `func` from `a` to `b`, by adaptive Gauss-Kronrod quadrature with extrapolation
 * (Piessens and others, 1983). The limits may be infinite, and `func` may have an integrable
 * singularity at a limit or at any of `points`. Throws a `ConvergenceError` if the tolerance is not met.
 *
 * @example
 * ```ts
 * integrate.quad((x) => Math.exp(-x * x), -Infinity, Infinity).value; // 1.77245385
 * integrate.quad((x) => 1 / Math.sqrt(Math.abs(x)), -1, 1, { points: [0] }).value; // 4.00000000
 * ```
 */
export function quad(
  func: (x: number) => number,
  a: number,
  b: number,
  options?: QuadOptions,
): QuadResult {
  const call = new Call('quad');
  const f = numericFunction(call, 'func', func);
  const limits = [number().read(call, 'a', a), number().read(call, 'b', b)] as const;
  return integrateOrThrow(call, f, limits, readQuadOptions(call, options));
}
