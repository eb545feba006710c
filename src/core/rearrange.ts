import * as tf from '@tensorflow/tfjs-core';
import { input, type Expr } from '#kernels/formula/expr.js';
import { allocate, type Values } from '#kernels/storage.js';
import { isTensor, type HostArray, type Input } from './input.js';
import { padShape, sameShape, sizeOf, type Shape } from './shape.js';

export function rearrangeHost(array: HostArray, shape: Shape, order: readonly number[]): HostArray {
  const own = padShape(array.shape, shape.length);
  const lengths = order.map((axis) => shape[axis]);
  const strides = order.map((axis) => (own[axis] === 1 ? 0 : sizeOf(own.slice(axis + 1))));
  const data = allocate('float64', sizeOf(shape));
  let filled = 0;
  function copy(depth: number, from: number): void {
    for (let i = 0; i < lengths[depth]; i++, from += strides[depth]) {
      if (depth === lengths.length - 1) {
        data[filled++] = array.data[from];
      } else {
        copy(depth + 1, from);
      }
    }
  }
  copy(0, 0);
  return { data, shape: lengths };
}

/** A copy of an array, broadcast to `shape` and then with its axes in the given order. */
export function rearrange(array: Input, shape: Shape, order: readonly number[]): Input {
  if (!isTensor(array)) {
    return rearrangeHost(array, shape, order);
  }
  const broadcast = tf.broadcastTo(array, [...shape]);
  return order.every((axis, i) => axis === i) ? broadcast : tf.transpose(broadcast, [...order]);
}

/** How the slices along some axes lie in an array. */
export interface Slicing {
  /** The order of axes to copy the array to first, if the sliced axes are not adjacent. */
  readonly order?: readonly number[];
  readonly inner: number;
}

/** `axes` are in ascending order. */
export function slicingOf(shape: Shape, axes: readonly number[]): Slicing {
  const last = axes.at(-1) ?? shape.length - 1;
  if (axes.length > 0 && last - axes[0] >= axes.length) {
    return {
      order: [...[...shape.keys()].filter((axis) => !axes.includes(axis)), ...axes],
      inner: 1,
    };
  }
  return { inner: sizeOf(shape.slice(last + 1)) };
}

/**
 * An array, broadcast to `shape`, as a matrix with one row for each slice along `axes`. It is
 * copied only if strides cannot express that.
 */
export function toRows(array: Input, shape: Shape, axes: readonly number[]): Expr {
  const own = padShape(array.shape, shape.length);
  const sliced = (axis: number): boolean => axes.includes(axis);
  const sameInEachSlice = own.every((length, axis) => length === 1 || sliced(axis));
  const sameAlongSlice = own.every((length, axis) => length === 1 || !sliced(axis));
  const target = shape.map((length, axis) =>
    (sliced(axis) ? sameAlongSlice : sameInEachSlice) ? 1 : length,
  );
  const rows = sizeOf(target.filter((_, axis) => !sliced(axis)));
  const cols = sizeOf(target.filter((_, axis) => sliced(axis)));
  const { order, inner } =
    rows === 1 || cols === 1 ? { order: undefined, inner: 1 } : slicingOf(target, axes);

  function load(): Values | tf.Tensor {
    const ready =
      !order && sameShape(own, target)
        ? array
        : rearrange(array, target, order ?? [...target.keys()]);
    return isTensor(ready) ? ready : ready.data;
  }
  return input({ rows, cols, inner, load });
}

/** An array as a matrix whose rows run along its last axis. */
export function lastAxisRows(array: Input): Expr {
  return toRows(array, array.shape, [array.shape.length - 1]);
}
