import * as tf from '@tensorflow/tfjs-core';
import { runKernel, type Gradient, type Kernel } from '#kernels/ops/register.js';
import type { Call } from './call.js';
import { noGradient, pathOf, upload, type Path } from './evaluate.js';
import { isTensor, type HostArray, type Input } from './input.js';
import { sizeOf, type Shape } from './shape.js';

/** Runs a kernel with one output on the path that its inputs pick. The caller owns the result. */
export function applyKernel<Job>(
  call: Call,
  kernel: Kernel<Job>,
  job: Job,
  inputs: readonly Input[],
  shape: Shape,
  gradient: Gradient = noGradient(call),
): Input {
  const empty = sizeOf(shape) === 0;
  return call.guard(() => {
    if (pathOf(inputs) === 'host') {
      const values = (inputs as HostArray[]).map(({ data }) => data);
      return {
        data: empty
          ? new Float64Array(0)
          : (kernel.onCpu(job, values, 'float64')[0] as Float64Array),
        shape,
      };
    }
    return tf.tidy(() => {
      // A device cannot bind an empty array, though the kernel would never read it.
      const tensors = inputs.map((input) =>
        sizeOf(input.shape) === 0 ? tf.zeros([1]) : upload(isTensor(input) ? input : input.data),
      );
      return empty
        ? tf.zeros([...shape])
        : tf.reshape(runKernel(kernel, tensors, job, gradient)[0], [...shape]);
    });
  });
}

/** Calls `work`, and on the tensor path disposes every tensor that it makes but does not return. */
export function tidyFor<Result>(
  inputs: readonly (Input | undefined)[],
  work: () => Result,
): Result {
  return pathOf(inputs) === 'tensor'
    ? (tf.tidy(work as () => tf.TensorContainer) as Result)
    : work();
}

/** The array itself, or a new tensor if it is a host array and the path is the tensor path. */
export function onPath(path: Path, input: Input): Input {
  return path === 'host' || isTensor(input)
    ? input
    : tf.tensor(new Float32Array(input.data), [...input.shape]);
}
