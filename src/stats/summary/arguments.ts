// Ways of reading arguments that several summary statistics share.
import * as tf from '@tensorflow/tfjs-core';
import { lift, type Expr } from '#kernels/formula/expr.js';
import type { Batch } from '#core/batch.js';
import type { Call } from '#core/call.js';
import { isTensor, type Input } from '#core/input.js';
import { isPlainObject, number, type Rule } from '#core/options.js';
import type { Sample } from '#core/sample.js';
import type { Shape } from '#core/shape.js';
import { resolveAxes } from '#core/slicing.js';
import type { Axis } from '#core/types.js';

export function finiteNumber(): Rule<number> {
  return number().where('a finite number', Number.isFinite);
}

/** The axes of an array counted from its end, so that they survive broadcasting to a higher rank. */
export function axesFromEnd(call: Call, axis: Axis, shape: Shape): Axis {
  const rank = Math.max(shape.length, 1);
  return axis === null ? null : resolveAxes(call, axis, rank).map((resolved) => resolved - rank);
}

export function reshape(array: Input, shape: number[]): Input {
  return isTensor(array) ? tf.reshape(array, shape) : { data: array.data, shape };
}

/** The options of a call `f(a, second?, options?)`, with the second array among them as `key`. */
export function withSecondArray(
  call: Call,
  key: string,
  second: unknown,
  options: unknown,
): unknown {
  if (second === undefined || second === null) {
    return options;
  }
  if (isPlainObject(second) && !('data' in second && 'shape' in second) && options === undefined) {
    return second;
  }
  const given = options ?? {};
  if (!isPlainObject(given)) {
    return given;
  }
  if (given[key] !== undefined) {
    throw call.error(`${key} is given twice, by position and as an option`);
  }
  return { ...given, [key]: second };
}

/**
 * Whether a slice has a weight that is negative or infinite. That throws on the host; for tensors,
 * which are not read, the caller makes the slice NaN.
 */
export function invalidWeights(batch: Batch, name: string, sample: Sample, weights?: Expr): Expr {
  if (!weights) {
    return lift(0);
  }
  const invalid = sample.any(weights.lt(0).or(weights.eq(Infinity)));
  if (batch.path === 'host') {
    batch.failIf(invalid, `${name} must be finite and not negative`);
  }
  return invalid;
}
