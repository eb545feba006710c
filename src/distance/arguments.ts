import type { Call } from '../core/call.js';
import { checkRank, isTensor, toInput, toOptionalInput, type Input } from '../core/input.js';
import { sameShape, showShape } from '../core/shape.js';

export function toObservations(call: Call, name: string, value: unknown): Input {
  const input = toInput(call, name, value);
  checkRank(call, name, input, 2, 'a matrix with one observation to a row');
  return input;
}

export function columnCount({ shape }: Input): number {
  return shape[shape.length - 1];
}

/** Throws unless two arrays, given by name, have rows of one length. */
export function checkSameColumns(call: Call, arrays: Readonly<Record<string, Input>>): void {
  const counts = Object.values(arrays).map(columnCount);
  if (counts[0] !== counts[1]) {
    throw call.error(
      `${Object.keys(arrays).join(' and ')} must have the same number of columns, ` +
        `but have ${counts.join(' and ')}`,
    );
  }
}

/** Checks `w`, `V` or `VI` against the number of columns. A tensor's values are not looked at. */
export function toParameter(
  call: Call,
  name: 'w' | 'V' | 'VI',
  value: unknown,
  dims: number,
): Input | undefined {
  const input = toOptionalInput(call, name, value);
  const shape = name === 'VI' ? [dims, dims] : [dims];
  if (input && !sameShape(input.shape, shape)) {
    throw call.error(
      `${name} must have shape ${showShape(shape)} for ${dims} columns, ` +
        `but has shape ${showShape(input.shape)}`,
    );
  }
  if (input && name !== 'VI' && !isTensor(input)) {
    const at = input.data.findIndex((entry) => entry < 0);
    if (at >= 0) {
      throw call.error(`${name} must not be negative, but ${name}[${at}] is ${input.data[at]}`);
    }
  }
  return input;
}
