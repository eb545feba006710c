import * as tf from '@tensorflow/tfjs-core';
import type { Expr } from '#kernels/formula/expr.js';
import { allocate } from '#kernels/storage.js';
import { Call } from './call.js';
import { evaluate, noGradient, pathOf, publish, publishHost } from './evaluate.js';
import { isTensor, toHostArray, toInput, type HostArray } from './input.js';
import { rearrange, toRows } from './rearrange.js';
import { broadcastShapes, sizeOf, type Shape } from './shape.js';

/** A function of numbers, with the form that it takes on a device if it has one. */
export interface ElementFunction {
  /** In float64, for host input. */
  readonly scalar: (...values: number[]) => number;
  /** Accurate to float32, for tensors. Without it they are read back, and the result is uploaded. */
  readonly formula?: (...values: Expr[]) => Expr;
  /** Accurate to float64, for long host arrays. */
  readonly precise?: (...values: Expr[]) => Expr;
  /**
   * A quicker way for a long array as the last argument, when the `others` are single numbers. It
   * replaces each of `values` by its result.
   */
  readonly alongLast?: (values: Float64Array, ...others: number[]) => void;
}

/** From this length on, an array repays the setting up of a kernel or a table. */
export const LONG_FROM = 4096;

/** The arguments, if all are numbers. `Object.values` would cost more than most of the functions. */
function plainNumbers(args: Readonly<Record<string, unknown>>): number[] | undefined {
  const numbers: number[] = [];
  for (const name in args) {
    const value = args[name];
    if (typeof value !== 'number') {
      return undefined;
    }
    numbers.push(value);
  }
  return numbers;
}

function mapOnHost(
  { scalar, alongLast }: ElementFunction,
  arrays: readonly HostArray[],
  shape: Shape,
): Float64Array {
  const result = allocate('float64', sizeOf(shape));
  const columns = arrays.map((array) =>
    array.data.length === 1 || array.data.length === result.length
      ? array.data
      : (rearrange(array, shape, [...shape.keys()]) as HostArray).data,
  );
  const values = columns.map((column) => column[0]);
  const others = columns.slice(0, -1);
  if (alongLast && result.length >= LONG_FROM && others.every(({ length }) => length === 1)) {
    result.set(columns[others.length]);
    alongLast(result, ...values.slice(0, -1));
    return result;
  }
  for (let i = 0; i < result.length; i++) {
    for (let k = 0; k < columns.length; k++) {
      values[k] = columns[k][columns[k].length === 1 ? 0 : i];
    }
    result[i] = scalar(...values);
  }
  return result;
}

/** A plain upload would pass for a constant, and `tf.grad` would silently leave its part out. */
function uploadResultOf(call: Call, sources: tf.Tensor[], { data, shape }: HostArray): tf.Tensor {
  const upload = tf.customGrad(() => ({
    value: tf.tensor(new Float32Array(data), [...shape]),
    gradFunc: noGradient(call) as () => never,
  }));
  return upload(...sources);
}

/**
 * Applies a function to each entry of its broadcast arguments, which are given by name and in order.
 * A caller that gives only its name lets gradients pass through the formula.
 * `Result` is the public function's own `Elementwise` type.
 */
export function mapElements<Result>(
  caller: Call | string,
  args: Readonly<Record<string, unknown>>,
  forms: ElementFunction,
): Result {
  const numbers = plainNumbers(args);
  if (numbers) {
    return forms.scalar(...numbers) as Result;
  }

  const call = typeof caller === 'string' ? new Call(caller, { differentiable: true }) : caller;
  const names = Object.keys(args);
  const inputs = names.map((name) => toInput(call, name, args[name]));
  const shape = broadcastShapes(
    call,
    inputs.map((input, k) => ({ name: names[k], shape: input.shape })),
  );
  const path = pathOf(inputs);
  const formula = path === 'tensor' ? forms.formula : sizeOf(shape) >= LONG_FROM && forms.precise;
  if (formula) {
    const expr = formula(...inputs.map((input) => toRows(input, shape, [])));
    return publish(evaluate(call, path, sizeOf(shape), [{ expr, shape }])[0]) as Result;
  }

  const arrays = inputs.map((input, k) => toHostArray(call, names[k], input));
  const result = { data: call.guard(() => mapOnHost(forms, arrays, shape)), shape };
  return (
    path === 'tensor' ? uploadResultOf(call, inputs.filter(isTensor), result) : publishHost(result)
  ) as Result;
}
