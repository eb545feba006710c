import type { Tensor } from '@tensorflow/tfjs-core';
import type { RowProgram } from '../contracts/rows.js';
import { runRowsOnGpu } from '../engines/shaders/rows.js';
import { runRowsOnCpu } from '../engines/wasm/rows.js';
import { runKernel, type Gradient, type Kernel } from './register.js';

function rowKernel(name: string): Kernel<RowProgram> {
  return { name, onCpu: runRowsOnCpu, onGpu: runRowsOnGpu };
}

/** The kernel is named for the heaviest pass of the program, which is what a profile should show. */
function kernelFor({ steps }: RowProgram): Kernel<RowProgram> {
  if (steps.some(({ kind }) => kind === 'sort' || kind === 'argsort')) {
    return rowKernel('TensorStatsSort');
  }
  return rowKernel(
    steps.some(({ kind }) => kind === 'reduce') ? 'TensorStatsReduce' : 'TensorStatsMap',
  );
}

/** Runs a program on the active backend. `inputs` are its sources; the outputs are flat. */
export function runRows(
  program: RowProgram,
  inputs: readonly Tensor[],
  gradient: Gradient,
): Tensor[] {
  return runKernel(kernelFor(program), inputs, program, gradient);
}
