// Checks of the arguments with which an `NDArray` is cut, turned and reshaped.
import { show, type Call } from './call.js';
import { integer, listOf } from './options.js';
import { checkShape, showShape, sizeOf, type Shape } from './shape.js';

/** The position of a row (axis 0) or a column (axis 1) of a matrix. A negative one counts from the end. */
export function readLine(call: Call, shape: Shape, axis: 0 | 1, index: unknown): number {
  if (shape.length !== 2) {
    throw call.error(`the array must be a matrix, but has shape ${showShape(shape)}`);
  }
  const at = integer().read(call, 'index', index);
  if (at < -shape[axis] || at >= shape[axis]) {
    throw call.error(`index ${at} is outside shape ${showShape(shape)}`);
  }
  return at < 0 ? at + shape[axis] : at;
}

export function findColumn(call: Call, names: readonly string[] | null, name: string): number {
  if (!names?.includes(name)) {
    const known = names ? `the columns are ${show(names)}` : 'the columns have no names';
    throw call.error(`there is no column ${show(name)}; ${known}`);
  }
  return names.indexOf(name);
}

/** A new order of all the axes; by default the reverse. */
export function readAxisOrder(call: Call, rank: number, axes: unknown): number[] {
  const fromStart = (axis: number): number => (axis + rank) % rank;
  const reversed = Array.from({ length: rank }, (_, axis) => rank - 1 - axis);
  const order = listOf(integer(-rank, rank - 1))
    .where(
      `a list of all ${rank} axes, each once`,
      (list) => list.length === rank && new Set(list.map(fromStart)).size === rank,
    )
    .or(reversed)
    .read(call, 'axes', axes);
  return order.map(fromStart);
}

/** A shape for `size` values, in which one length may be -1 for whatever is left. */
export function completeShape(call: Call, shape: unknown, size: number): Shape {
  const lengths = listOf(integer(-1)).read(call, 'shape', shape);
  const known = lengths.filter((length) => length >= 0);
  const rest = size / sizeOf(known);
  if (known.length < lengths.length - 1) {
    throw call.error(`shape may have one -1, but is ${show(lengths)}`);
  }
  if (known.length < lengths.length && !Number.isInteger(rest)) {
    throw call.error(`${size} values do not fill shape ${show(lengths)}`);
  }
  const complete = lengths.map((length) => (length < 0 ? rest : length));
  checkShape(call, 'shape', complete, size);
  return complete;
}
