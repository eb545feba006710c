import type { Tensor } from '@tensorflow/tfjs-core';
import { outputSizes, type RowProgram } from '../contracts/rows.js';
import { runRowsOnGpu } from '../engines/shaders/rows.js';
import { runRowsOnCpu } from '../engines/wasm/rows.js';
import type { Floats, Precision, Values } from '../storage.js';
import { preferNative } from './cpu.js';
import { runKernel, type Gradient, type Kernel } from './register.js';

/** Runs a program on arrays in main memory. `inputs` are its sources; the outputs are flat. */
export function runRowsInMemory(
  program: RowProgram,
  inputs: readonly Values[],
  precision: Precision,
): Floats[] {
  return preferNative('rows', runRowsOnCpu)(program, inputs, precision);
}

function rowKernel(name: string): Kernel<RowProgram> {
  return {
    name,
    onCpu: runRowsInMemory,
    onGpu: runRowsOnGpu,
    inPlace: { sizes: outputSizes, into: (program, into) => ({ ...program, into }) },
  };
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
