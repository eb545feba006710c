import * as tf from '@tensorflow/tfjs-core';
import { toRowProgram, type RowProgram } from '#kernels/contracts/rows.js';
import type { Expr } from '#kernels/formula/expr.js';
import { residentValues } from '#kernels/ops/readback.js';
import { isGpuActive, type Gradient } from '#kernels/ops/register.js';
import { rowGradient } from '#kernels/ops/rows-gradient.js';
import { runRows, runRowsInMemory } from '#kernels/ops/rows.js';
import type { Floats, Values } from '#kernels/storage.js';
import type { Call } from './call.js';
import { TensorStatsError } from './errors.js';
import { isTensor, type HostArray, type Input } from './input.js';
import { NDArray } from './ndarray.js';
import { consume, readSync } from './read.js';
import { rearrange } from './rearrange.js';
import { sizeOf, type Shape } from './shape.js';

/** An expression, and the array that its rows are to form. */
export interface Target {
  readonly expr: Expr;
  readonly shape: Shape;
  /** Of the layout; 1, for row-major, by default. */
  readonly inner?: number;
  /** The order to put the axes of `shape` in afterwards. */
  readonly order?: readonly number[];
}

/** Where a call computes: in float32 on the tfjs backend, or in float64 on the host. */
export type Path = 'tensor' | 'host';

export function pathOf(inputs: readonly (Input | undefined)[]): Path {
  return inputs.some(isTensor) ? 'tensor' : 'host';
}

export function isOnGpu(path: Path): boolean {
  return path === 'tensor' && isGpuActive();
}

export function noGradient(call: Call): Gradient {
  return () => {
    throw call.error('this function has no gradient', TensorStatsError);
  };
}

function gradientOf(call: Call, program: RowProgram): Gradient {
  return call.traits.differentiable
    ? (...args) => call.guard(() => rowGradient(program)(...args))
    : noGradient(call);
}

export function upload(values: Values | tf.Tensor): tf.Tensor {
  return isTensor(values) ? values : tf.tensor1d(new Float32Array(values));
}

function run(
  call: Call,
  path: Path,
  rows: number,
  targets: readonly Target[],
): (Float64Array | tf.Tensor)[] {
  if (targets.length === 0) {
    return [];
  }
  const program = toRowProgram(
    targets.map(({ expr, inner = 1 }) => ({ expr, inner })),
    rows,
  );
  const inputs = program.trace.sources.map((source) => source.load());
  return path === 'tensor'
    ? runRows(program, inputs.map(upload), gradientOf(call, program))
    : (runRowsInMemory(program, inputs as Values[], 'float64') as Float64Array[]);
}

/** Computes expressions over `rows` rows in one fused program. The caller owns the results. */
export function evaluate(
  call: Call,
  path: Path,
  rows: number,
  targets: readonly Target[],
): Input[] {
  function compute(): Input[] {
    const filled = targets.filter(({ shape }) => sizeOf(shape) > 0);
    const outputs = run(call, path, rows, filled);
    return targets.map((target) => {
      const { shape, order } = target;
      const flat =
        outputs[filled.indexOf(target)] ??
        (path === 'tensor' ? tf.zeros([0]) : new Float64Array(0));
      const array = isTensor(flat) ? tf.reshape(flat, [...shape]) : { data: flat, shape };
      return order ? rearrange(array, shape, order) : array;
    });
  }
  return call.guard(() =>
    path === 'tensor' ? tf.tidy(() => compute() as tf.Tensor[]) : compute(),
  );
}

/**
 * Computes expressions and has their values on the host at once, row after row. It is for checks and
 * for shapes that depend on the data, since on the tensor path it reads from the device.
 */
export function evaluateNow(
  call: Call,
  path: Path,
  rows: number,
  exprs: readonly Expr[],
): Float64Array[] {
  const targets = exprs.map((expr) => ({ expr, shape: [rows, expr.cols] }));
  if (path === 'host') {
    return (evaluate(call, path, rows, targets) as HostArray[]).map(({ data }) => data);
  }
  let values: ArrayLike<number>[] = [];
  tf.tidy(() => {
    values =
      call.guard(() => runOnResidentValues(rows, exprs)) ??
      (evaluate(call, path, rows, targets) as tf.Tensor[]).map((tensor) => readSync(call, tensor));
  });
  return values.map((array) => new Float64Array(array));
}

/** Spares WebGPU a synchronous read when main memory holds all the input anyway. */
function runOnResidentValues(rows: number, exprs: readonly Expr[]): Floats[] | undefined {
  if (exprs.some(({ cols }) => rows * cols === 0)) {
    return undefined;
  }
  const program = toRowProgram(
    exprs.map((expr) => ({ expr, inner: 1 })),
    rows,
  );
  const inputs = program.trace.sources.map((source) => {
    const loaded = source.load();
    return isTensor(loaded) ? residentValues(loaded) : loaded;
  });
  return inputs.every((values) => values !== undefined)
    ? runRowsInMemory(program, inputs, 'float32')
    : undefined;
}

/** The values of an array that the library made, in float64. A tensor is disposed. */
export async function toFloat64(call: Call, array: Input): Promise<Float64Array> {
  return isTensor(array) ? new Float64Array(await consume(call, array)) : array.data;
}

export type PublicArray = number | NDArray | tf.Tensor;

/** A host array as users get it: a number at rank 0, and otherwise an `NDArray`. */
export function publishHost({ data, shape }: HostArray): number | NDArray {
  return shape.length === 0 ? data[0] : new NDArray(data, shape);
}

export function publish(array: Input): PublicArray {
  return isTensor(array) ? array : publishHost(array);
}
