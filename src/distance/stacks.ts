// Operations on matrices `[…, rows, columns]`. On the tensor path, call them inside a `tf.tidy`.
import * as tf from '@tensorflow/tfjs-core';
import type { Expr } from '#kernels/formula/expr.js';
import type { Call } from '#core/call.js';
import { evaluate, type Path } from '#core/evaluate.js';
import { isTensor, type Input } from '#core/input.js';
import { rearrange, toRows } from '#core/rearrange.js';
import { joinShapes, sameShape, sizeOf } from '#core/shape.js';
import { leadingShape, columnCount } from '../linalg/stack.js';

/** Repeats stacks until their leading axes, which must broadcast, are the same. */
export function broadcastStacks(call: Call, stacks: readonly Input[]): Input[] {
  const leading = joinShapes(stacks.map(leadingShape))!;
  return stacks.map((stack) => {
    const shape = [...leading, ...stack.shape.slice(-2)];
    if (sameShape(shape, stack.shape)) {
      return stack;
    }
    // The gradient of `tf.broadcastTo` is a loop over the copies, and stops at rank 4.
    return isTensor(stack)
      ? tf.mul(tf.cast(stack, 'float32'), tf.ones([...leading, 1, 1]))
      : call.guard(() => rearrange(stack, shape, [...shape.keys()]));
  });
}

/** One row for each column of each matrix. */
export function columnsOf(stack: Input): Expr {
  return toRows(stack, stack.shape, [stack.shape.length - 2]);
}

/** The columns of stacks with the same leading axes, end to end. */
export function pooledColumns(stacks: readonly Input[]): Expr {
  return stacks.map(columnsOf).reduce((pool, columns) => pool.concat(columns));
}

/** Transforms the columns of stacks with the same leading axes. */
export function mapColumns(
  call: Call,
  path: Path,
  stacks: readonly Input[],
  transform: (columns: Expr) => Expr,
): Input[] {
  const dims = columnCount(stacks[0]);
  const targets = stacks.map((stack) => ({
    expr: transform(columnsOf(stack)),
    shape: stack.shape,
    inner: dims,
  }));
  return evaluate(call, path, sizeOf(leadingShape(stacks[0])) * dims, targets);
}
