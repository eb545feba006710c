// The values of the arrays that `NDArray` makes from nothing.
import { allocate } from '#kernels/storage.js';
import type { Call } from './call.js';
import { boolean, either, integer, listOf, number, readOptions, type Rule } from './options.js';
import { checkExtent, sizeOf, type Shape } from './shape.js';

export interface LinspaceOptions {
  /** How many values; 50 by default. */
  num?: number;
  /** Whether `stop` is the last value, as by default, or the one that would follow it. */
  endpoint?: boolean;
}

const finite = (): Rule<number> => number().where('a finite number', Number.isFinite);

/** A length stands for the shape of a vector. */
export function readShape(call: Call, shape: unknown): Shape {
  return [either(integer(0), listOf(integer(0))).read(call, 'shape', shape)].flat();
}

export function allocateFor(call: Call, shape: Shape): Float64Array {
  checkExtent(call, 'shape', shape);
  return call.guard(() => allocate('float64', sizeOf(shape)));
}

export function stepsBetween(
  call: Call,
  given: { start: unknown; stop: unknown; step: unknown },
): Float64Array {
  const start = finite().read(call, 'start', given.start);
  const stop = finite().read(call, 'stop', given.stop);
  const step = finite()
    .where('a finite number other than 0', (value) => value !== 0)
    .read(call, 'step', given.step);
  const count = Math.max(0, Math.ceil(stepOver(start, stop, step)));
  return fillSteps(allocateFor(call, [count]), start, step);
}

export function evenlySpaced(
  call: Call,
  ends: { start: unknown; stop: unknown },
  options: unknown,
): Float64Array {
  const start = finite().read(call, 'start', ends.start);
  const stop = finite().read(call, 'stop', ends.stop);
  const given = typeof options === 'number' ? { num: options } : options;
  const { num, endpoint } = readOptions(call, given, {
    num: integer(0).or(50),
    endpoint: boolean().or(true),
  });
  const gaps = Math.max(1, endpoint ? num - 1 : num);
  const values = fillSteps(allocateFor(call, [num]), start, stepOver(start, stop, gaps));
  if (endpoint && num > 1) {
    values[num - 1] = stop;
  }
  return values;
}

/** `(stop - start) / divisor`, also where the difference alone overflows. */
function stepOver(start: number, stop: number, divisor: number): number {
  const span = stop - start;
  return Number.isFinite(span) ? span / divisor : stop / divisor - start / divisor;
}

function fillSteps(values: Float64Array, start: number, step: number): Float64Array {
  values.fill(start, 0, 1);
  for (let i = 1; i < values.length; i++) {
    const distance = i * step;
    values[i] = Number.isFinite(distance) ? start + distance : 2 * (start / 2 + i * (step / 2));
  }
  return values;
}
