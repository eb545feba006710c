import { Call } from '#core/call.js';
import { checkRank, isTensor, toInput } from '#core/input.js';
import { number, readOptions } from '#core/options.js';
import { showShape, type Shape } from '#core/shape.js';
import type { Data } from '#core/types.js';
import { isValid, validitySchema, type ValidityOptions } from '#core/validity.js';
import { condensedFault, distanceMatrixFault, observationCount } from './condensed.js';

export interface IsValidDmOptions extends ValidityOptions {
  /** How far the matrix may be from symmetric, and its diagonal from zero; 0 by default. */
  tol?: number;
}

function squareFault(shape: Shape): string | undefined {
  const isSquare = shape.length === 2 && shape[0] === shape[1];
  return isSquare ? undefined : `it must be a square matrix, but has shape ${showShape(shape)}`;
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
export function isValidDm(D: unknown, options?: IsValidDmOptions): boolean {
  const call = new Call('isValidDm');
  const settings = readOptions(call, options, { tol: number(0).or(0), ...validitySchema() });
  return isValid(call, D, settings, {
    argument: 'D',
    kind: 'a distance matrix',
    fault: ({ data, shape }) =>
      squareFault(shape) ?? distanceMatrixFault(data, shape[0], settings.tol),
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
export function isValidY(y: unknown, options?: ValidityOptions): boolean {
  const call = new Call('isValidY');
  // Only the shape matters, so a tensor is not handed over to be read.
  return isValid(call, isTensor(y) ? [] : y, readOptions(call, options, validitySchema()), {
    argument: 'y',
    kind: 'a condensed distance vector',
    fault: (array) => condensedFault((isTensor(y) ? y : array).shape),
  });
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
  const { shape } = toInput(call, 'd', d);
  const fault = squareFault(shape);
  if (fault) {
    throw call.error(`d is not a distance matrix: ${fault}`);
  }
  return shape[0];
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
  const input = toInput(call, 'Y', Y);
  checkRank(call, 'Y', input, 1, 'a condensed distance vector');
  const n = observationCount(call, 'Y', input.shape[0]);
  if (n < 2) {
    throw call.error('Y is empty, so it could stand for one observation or for none');
  }
  return n;
}
