import type { Call } from '#core/call.js';
import { checkRank, isTensor, toInput, toOptionalInput, type Input } from '#core/input.js';
import { number, type Rule } from '#core/options.js';
import { sameShape, showShape } from '#core/shape.js';
import { columnCount } from '../linalg/stack.js';

export function toObservations(call: Call, name: string, value: unknown): Input {
  const input = toInput(call, name, value);
  checkRank(call, name, input, 2, 'a matrix with one observation to a row');
  return input;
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

export function orderRule(): Rule<number> {
  return number().where('a number above 0', (p) => p > 0);
}

type Parameter = 'w' | 'V' | 'VI';

/** Checks `w`, `V` or `VI` against the number of columns. A tensor's values are not looked at. */
export function checkParameter(call: Call, name: Parameter, input: Input, dims: number): Input {
  const shape = name === 'VI' ? [dims, dims] : [dims];
  if (!sameShape(input.shape, shape)) {
    throw call.error(
      `${name} must have shape ${showShape(shape)} for ${dims} coordinates, ` +
        `but has shape ${showShape(input.shape)}`,
    );
  }
  if (name !== 'VI' && !isTensor(input)) {
    const at = input.data.findIndex((entry) => entry < 0);
    if (at >= 0) {
      throw call.error(`${name} must not be negative, but ${name}[${at}] is ${input.data[at]}`);
    }
  }
  return input;
}

/** As `checkParameter`, for an option that may be absent. */
export function toParameter(
  call: Call,
  name: Parameter,
  value: unknown,
  dims: number,
): Input | undefined {
  const input = toOptionalInput(call, name, value);
  return input && checkParameter(call, name, input, dims);
}
