import { Batch, type BatchSettings } from '#core/batch.js';
import type { Call } from '#core/call.js';
import { toInput } from '#core/input.js';
import { broadcastShapes, showShapes, sizeOf } from '#core/shape.js';

/**
 * Two variables observed together. With `axis: null` they must be of one size, since broadcasting
 * a column against a row would silently pair every value with every other.
 */
export function pairedBatch(
  call: Call,
  pair: Record<string, unknown>,
  settings: BatchSettings,
): Batch {
  const inputs = Object.entries(pair).map(([name, x]) => [name, toInput(call, name, x)] as const);
  const named = inputs.map(([name, { shape }]) => ({ name, shape }));
  const size = sizeOf(broadcastShapes(call, named));
  if (settings.axis === null && named.some(({ shape }) => sizeOf(shape) !== size)) {
    throw call.error(`${showShapes(named)} must have the same shape, unless an axis is given`);
  }
  return new Batch(call, [{ arrays: Object.fromEntries(inputs), matched: 'pairs' }], settings);
}
