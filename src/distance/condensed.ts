import { pairCount } from '#kernels/contracts/condensed.js';
import type { Call } from '#core/call.js';
import { showShape, type Shape } from '#core/shape.js';

/** The most observations whose pairs fit a vector of the given length. */
function mostObservations(length: number): number {
  return Math.floor((1 + Math.sqrt(1 + 8 * length)) / 2);
}

function lengthFault(length: number): string | undefined {
  const n = mostObservations(length);
  return pairCount(n) === length
    ? undefined
    : `has length ${length}, but a condensed distance vector has length n(n - 1)/2, ` +
        `such as ${pairCount(n)} or ${pairCount(n + 1)}`;
}

/** The number of observations behind a condensed vector of the given length. */
export function observationCount(call: Call, name: string, length: number): number {
  const fault = lengthFault(length);
  if (fault) {
    throw call.error(`${name} ${fault}`);
  }
  return mostObservations(length);
}

/** What keeps an array of this shape from being a condensed vector, if anything does. */
export function condensedFault(shape: Shape): string | undefined {
  const fault = shape.length === 1 ? lengthFault(shape[0]) : `has shape ${showShape(shape)}`;
  return fault && `it ${fault}`;
}

/** What keeps a square matrix from being a distance matrix, if anything does. */
export function distanceMatrixFault(
  data: ArrayLike<number>,
  n: number,
  tolerance = 0,
): string | undefined {
  for (let row = 0; row < n; row++) {
    if (!(Math.abs(data[row * n + row]) <= tolerance)) {
      return `its diagonal must be zero, but entry [${row}][${row}] is ${data[row * n + row]}`;
    }
    for (let col = row + 1; col < n; col++) {
      const [upper, lower] = [data[row * n + col], data[col * n + row]];
      if (upper !== lower && !(Math.abs(upper - lower) <= tolerance)) {
        return `it must be symmetric, but entry [${row}][${col}] is ${upper} and [${col}][${row}] is ${lower}`;
      }
    }
  }
  return undefined;
}
