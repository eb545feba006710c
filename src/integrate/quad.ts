import { Call } from '#core/call.js';
import { ConvergenceError } from '#core/errors.js';
import { integer, listOf, nullable, number, readOptions } from '#core/options.js';
import { numericFunction } from '#core/user-function.js';
import { QUADRATURE_DEFAULTS, type QuadratureSettings } from './adaptive.js';
import { integrateWithSurvey, isWide } from './survey.js';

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

/** One variable of integration. Its functions take the outer variables, innermost first. */
export interface Level {
  range(outer: number[]): readonly [number, number];
  settings(outer: number[]): QuadratureSettings;
}

/**
 * The relative spacing of the survey for one, two and three variables, whose costs multiply. The
 * second is for another try, when the integrand was 0 throughout the first.
 */
const SPACINGS = [
  [0.025, 2e-4],
  [0.25, 0.03],
  [1, 0.3],
];
/** A triple integral is only surveyed if a finite limit is this far out, or its integrand this faint. */
const FAR = 16;
const FAINT = 1e-4;

function integrateOrThrow(
  call: Call,
  f: (x: number) => number,
  [a, b]: readonly [number, number],
  settings: QuadratureSettings,
  spacing: number,
): QuadResult {
  let lastBad = '';
  function watched(x: number): number {
    const y = f(x);
    if (!Number.isFinite(y)) {
      lastBad = `the integrand is ${y} at ${x}; `;
    }
    return y;
  }
  const { value, error, converged } = integrateWithSurvey(watched, a, b, settings, spacing);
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

/** `levels` run from the innermost out. The error is the largest of any one integral. */
export function integrateLevels(
  call: Call,
  f: (...variables: number[]) => number,
  levels: readonly Level[],
): QuadResult {
  let highest = 0;
  let isThrifty = levels.length > 2;
  let hasWideRange = false;
  function integrate(depth: number, outer: number[], spacing: number): QuadResult {
    let innerError = 0;
    function innermost(x: number): number {
      const y = f(x, ...outer);
      highest = Math.abs(y) > highest ? Math.abs(y) : highest;
      return y;
    }
    function inner(x: number): number {
      const { value, error } = integrate(depth - 1, [x, ...outer], spacing);
      innerError = Math.max(innerError, error);
      return value;
    }
    const range = levels[depth].range(outer);
    hasWideRange ||= isWide(...range);
    const settings = levels[depth].settings(outer);
    const integrand = depth === 0 ? innermost : inner;
    const isNear = range.every((limit) => Math.abs(limit) < FAR || !Number.isFinite(limit));
    const { value, error } = integrateOrThrow(
      call,
      integrand,
      range,
      settings,
      isThrifty && isNear ? Infinity : spacing,
    );
    return { value, error: Math.max(error, innerError) };
  }

  const [usual, finer] = SPACINGS[levels.length - 1] ?? [Infinity];
  let result = integrate(levels.length - 1, [], usual);
  if (isThrifty && highest < FAINT && hasWideRange && finer) {
    isThrifty = false;
    result = integrate(levels.length - 1, [], usual);
  }
  if (highest === 0 && hasWideRange && finer) {
    result = integrate(levels.length - 1, [], finer);
  }
  if (highest === 0 && hasWideRange) {
    call.warn('func was 0 wherever it was tried; if it has a narrow peak, name that in points');
  }
  return result;
}

/**
 * The integral of `func` from `a` to `b`, by adaptive Gauss-Kronrod quadrature with extrapolation
 * (Piessens and others, 1983). The limits may be infinite, and `func` may have an integrable
 * singularity at a limit or at any of `points`. A wide range is first scanned for where its mass lies.
 * Throws a `ConvergenceError` if the tolerance is not met.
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
  const settings = readQuadOptions(call, options);
  return integrateLevels(call, f, [{ range: () => limits, settings: () => settings }]);
}
