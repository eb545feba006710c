import type { Call } from '../../core/call.js';

export function notFinite(call: Call, a: number, b: number, distance: number): Error {
  return call.error(
    'distances must be finite, but that between observations ' +
      `${Math.min(a, b)} and ${Math.max(a, b)} is ${distance}`,
  );
}

export function overflow(call: Call): Error {
  return call.error('the distances between clusters overflow; scale the data down');
}
