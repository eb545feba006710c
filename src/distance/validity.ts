import { Call } from '../core/call.js';
import { ArgumentError } from '../core/errors.js';
import { checkRank, toHostArray, toInput, type Input } from '../core/input.js';
import { boolean, nullable, number, readOptions, Rule } from '../core/options.js';
import { showShape } from '../core/shape.js';
import type { Data } from '../core/types.js';
import { distanceMatrixFault, observationCount } from './condensed.js';

export interface IsValidYOptions {
  /** Throw an error that names the fault, in place of returning false. */
  throw?: boolean;
  /** Warn of the fault. */
  warning?: boolean;
  /** What the message calls the array. */
  name?: string | null;
}

export interface IsValidDmOptions extends IsValidYOptions {
  /** How far the matrix may be from symmetric, and its diagonal from zero; 0 by default. */
  tol?: number;
}

function verdictSchema(): {
  throw: Rule<boolean>;
  warning: Rule<boolean>;
  name: Rule<string | null>;
} {
  const text = new Rule<string>('a string', (value) => typeof value === 'string');
  return {
    throw: boolean().or(false),
    warning: boolean().or(false),
    name: nullable(text).or(null),
  };
}

/** Whether `check` passes, with its error thrown or turned into a warning if the options say so. */
function verdict(call: Call, settings: IsValidYOptions, check: () => void): boolean {
  try {
    check();
    return true;
  } catch (error) {
    if (settings.throw || !(error instanceof ArgumentError)) {
      throw error;
    }
    if (settings.warning) {
      call.warn(error.message.slice(`${call.name}: `.length));
    }
    return false;
  }
}

function sideOf(call: Call, name: string, { shape }: Input): number {
  if (shape.length !== 2 || shape[0] !== shape[1]) {
    throw call.error(`${name} must be a square matrix, but has shape ${showShape(shape)}`);
  }
  return shape[0];
}

function countBehind(call: Call, name: string, vector: Input): number {
  checkRank(call, name, vector, 1, 'a condensed distance vector');
  return observationCount(call, name, vector.shape[0]);
}

/**
 * Whether `D` is a distance matrix: square and symmetric, with a zero diagonal. A tensor is read
 * back from its device.
 *
 * @example
 * ```ts
 * distance.isValidDm([[0, 2], [2, 0]]); // true
 * distance.isValidDm([[0, 2], [2.1, 0]]); // false
 * ```
 */
export function isValidDm(D: Data, options?: IsValidDmOptions): boolean {
  const call = new Call('isValidDm');
  const settings = readOptions(call, options, { tol: number(0).or(0), ...verdictSchema() });
  const name = settings.name ?? 'D';
  return verdict(call, settings, () => {
    const input = toInput(call, name, D);
    const n = sideOf(call, name, input);
    const fault = distanceMatrixFault(toHostArray(call, name, input).data, n, settings.tol);
    if (fault) {
      throw call.error(`${name} is not a distance matrix: ${fault}`);
    }
  });
}

/**
 * Whether `y` can be a condensed distance vector, that is, has length `n (n - 1) / 2` for some `n`.
 *
 * @example
 * ```ts
 * distance.isValidY([1, 2, 3]); // true
 * distance.isValidY([1, 2]); // false
 * ```
 */
export function isValidY(y: Data, options?: IsValidYOptions): boolean {
  const call = new Call('isValidY');
  const settings = readOptions(call, options, verdictSchema());
  const name = settings.name ?? 'y';
  return verdict(call, settings, () => countBehind(call, name, toInput(call, name, y)));
}

/**
 * The number of observations behind a square distance matrix.
 *
 * @example
 * ```ts
 * distance.numObsDm([[0, 2], [2, 0]]); // 2
 * ```
 */
export function numObsDm(d: Data): number {
  const call = new Call('numObsDm');
  return sideOf(call, 'd', toInput(call, 'd', d));
}

/**
 * The number of observations `n` behind a condensed distance vector of length `n (n - 1) / 2`.
 *
 * @example
 * ```ts
 * distance.numObsY([1, 2, 3, 4, 5, 6]); // 4
 * ```
 */
export function numObsY(Y: Data): number {
  const call = new Call('numObsY');
  const n = countBehind(call, 'Y', toInput(call, 'Y', Y));
  if (n < 2) {
    throw call.error('Y is empty, so it could stand for one observation or for none');
  }
  return n;
}
