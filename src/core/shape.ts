import { show, type Call } from './call.js';
import { LimitError } from './errors.js';
import { isListOf } from './list.js';

export type Shape = readonly number[];

/** The most entries that an array may have. */
const MAX_ARRAY_LENGTH = 2 ** 31 - 1;

export function sizeOf(shape: Shape): number {
  return shape.reduce((size, length) => size * length, 1);
}

export function showShape(shape: Shape): string {
  return `[${shape.join(', ')}]`;
}

export function sameShape(a: Shape, b: Shape): boolean {
  return a.length === b.length && a.every((length, axis) => length === b[axis]);
}

/** Puts axes of length 1 in front until the shape has the given rank. */
export function padShape(shape: Shape, rank: number): Shape {
  return shape.length >= rank
    ? shape
    : [...new Array<number>(rank - shape.length).fill(1), ...shape];
}

/** The shape that NumPy's broadcasting gives, or `undefined` if the shapes do not agree. */
export function joinShapes(shapes: readonly Shape[]): number[] | undefined {
  const rank = Math.max(0, ...shapes.map((shape) => shape.length));
  const joined = new Array<number>(rank).fill(1);
  for (const shape of shapes) {
    for (const [axis, length] of padShape(shape, rank).entries()) {
      if (joined[axis] === 1) {
        joined[axis] = length;
      } else if (length !== 1 && length !== joined[axis]) {
        return undefined;
      }
    }
  }
  return joined;
}

export interface Named {
  readonly name: string;
  readonly shape: Shape;
}

export function showShapes(arrays: readonly Named[]): string {
  return arrays.map(({ name, shape }) => `${name} ${showShape(shape)}`).join(' and ');
}

export function broadcastShapes(call: Call, arrays: readonly Named[]): Shape {
  const joined = joinShapes(arrays.map(({ shape }) => shape));
  if (!joined) {
    throw call.error(`the shapes of ${showShapes(arrays)} do not broadcast`);
  }
  return joined;
}

/** An empty array needs no memory whatever its other lengths, but its slices would. */
export function checkExtent(call: Call, name: string, shape: Shape): void {
  if (sizeOf(shape.filter((length) => length > 0)) > MAX_ARRAY_LENGTH) {
    throw call.error(
      `${name} ${showShape(shape)} is too large; its lengths may multiply to at most ${MAX_ARRAY_LENGTH}`,
      LimitError,
    );
  }
}

export function checkShape(call: Call, name: string, shape: unknown, size: number): void {
  if (!isListOf(shape, (length) => Number.isInteger(length) && (length as number) >= 0)) {
    throw call.error(`${name} must be a list of non-negative integers, but is ${show(shape)}`);
  }
  const expected = sizeOf(shape as number[]);
  if (expected !== size) {
    throw call.error(`${name} ${show(shape)} needs ${expected} values, but there are ${size}`);
  }
  checkExtent(call, name, shape as Shape);
}
