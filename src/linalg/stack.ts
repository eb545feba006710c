// A stack of matrices has the shape `[…, rows, columns]`.
import type { Input } from '#core/input.js';
import type { Shape } from '#core/shape.js';

export function leadingShape({ shape }: Input): Shape {
  return shape.slice(0, -2);
}

export function rowCount({ shape }: Input): number {
  return shape[shape.length - 2];
}

export function columnCount({ shape }: Input): number {
  return shape[shape.length - 1];
}
