import type { Call } from '#core/call.js';
import { ConvergenceError } from '#core/errors.js';
import type { OptionOr } from '#core/types.js';

export interface RootResult {
  readonly root: number;
  readonly iterations: number;
  /** Of the function and its derivatives together. */
  readonly functionCalls: number;
  /** A search that fails throws instead. */
  readonly converged: true;
}

/** A `RootResult` with `fullOutput: true`, and otherwise the root alone. */
export type Root<Options> =
  OptionOr<Options, 'fullOutput', false> extends infer Full
    ? Full extends true
      ? RootResult
      : number
    : never;

export interface MinimizeResult<X = number> {
  /** Where the minimum is. */
  readonly x: X;
  /** The function's value there. */
  readonly fun: number;
  /** The number of iterations. */
  readonly nit: number;
  /** The number of calls of the function. */
  readonly nfev: number;
  /** A search that fails throws instead. */
  readonly success: true;
}

export function notConverged(call: Call, reason: string, best: number | readonly number[]): Error {
  const estimate = typeof best === 'number' ? String(best) : `[${best.join(', ')}]`;
  return call.error(
    `did not converge, because ${reason}; the best estimate is ${estimate}`,
    ConvergenceError,
  );
}
