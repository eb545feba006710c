import { slice, zeros } from '@tensorflow/tfjs-core';
import { gatherKernel, splitIndices } from '#kernels/ops/gather.js';
import type { Call } from './call.js';
import { isTensor, type Input } from './input.js';
import { applyKernel } from './kernel.js';
import type { Shape } from './shape.js';

/** The given rows of a matrix, as a new matrix on the same path. The caller owns it. */
export function gatherRows(call: Call, matrix: Input, rows: readonly number[]): Input {
  const [, cols]: Shape = matrix.shape;
  const job = { count: rows.length, cols };
  const digits = { data: splitIndices(rows), shape: [rows.length, 2] };
  return applyKernel(call, gatherKernel, job, [matrix, digits], [job.count, job.cols]);
}

/** Rows `start` up to `end` of a matrix: a view of a host array, or a new tensor. */
export function sliceRows(matrix: Input, start: number, end: number): Input {
  const [, cols]: Shape = matrix.shape;
  const shape = [end - start, cols];
  if (!isTensor(matrix)) {
    return { data: matrix.data.subarray(start * cols, end * cols), shape };
  }
  return cols === 0 ? zeros(shape) : slice(matrix, [start, 0], shape);
}
