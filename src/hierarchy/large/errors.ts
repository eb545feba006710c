import type { Call } from '#core/call.js';
import { BackendError } from '#core/errors.js';

export function notFinite(call: Call, a: number, b: number, distance: number): Error {
  return call.error(
    'distances must be finite, but that between observations ' +
      `${Math.min(a, b)} and ${Math.max(a, b)} is ${distance}`,
  );
}

/** A device that fails silently returns zeros, with which the rounds would never end. */
export function impossibleNeighbour(call: Call): Error {
  return call.error('the backend named a row that was ruled out; it may have failed', BackendError);
}

export function overflow(call: Call): Error {
  return call.error('the distances between clusters overflow; scale the data down');
}
