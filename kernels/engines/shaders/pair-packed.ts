// For a device without fast workgroup memory. Rows are packed four coordinates to a vec4, and an
// invocation measures 2 × 2 pairs and writes them as one vec4, so that a fetch serves four terms.
// A last pass puts the distances in order.
import type { TensorInfo } from '@tensorflow/tfjs-core';
import type { PairwiseJob } from '#kernels/contracts/pairwise.js';
import { withTemporaries, type Device, type Shader } from './device.js';
import { measurePacked, packedLength, packRows } from './packed-rows.js';
import { bindGrid, gridOf } from './pair-grid.js';

function squaresShader(job: PairwiseJob, packed: readonly TensorInfo[]): Shader {
  const squares = gridOf(job, 2);
  const aRows = [0, 1].map((i) => `rowOfA(square.z, 2 * square.x + ${i})`);
  const bRows = [0, 1].map((j) => `rowOfB(square.z, 2 * square.y + ${j})`);
  return {
    ...bindGrid(job, squares, 4),
    inputs: packed,
    vectorInputs: true,
    invocations: job.batch * squares.cells,
    vector: true,
    cost: 8 * job.dims,
    body: `
      let square: vec4<i32> = locate(index);
      ${measurePacked(job.metric, aRows, bRows)}
      return vec4<f32>(distance0, distance1, distance2, distance3);`,
  };
}

function orderShader(job: PairwiseJob, squares: TensorInfo): Shader {
  const grid = gridOf(job);
  const { width, cells } = gridOf(job, 2);
  const { integers, helpers } = bindGrid(job, grid, 1);
  return {
    inputs: [squares],
    vectorInputs: true,
    integers: { ...integers, width, cells },
    helpers,
    invocations: job.batch * grid.cells,
    body: `
      let pair: vec4<i32> = locate(index);
      let at: i32 = position(pair.x >> 1u, pair.y >> 1u, uniforms.width);
      let square: vec4<f32> = read0(pair.z * uniforms.cells + at);
      return square[2 * (pair.x & 1) + (pair.y & 1)];`,
  };
}

/** The size of the largest array that `runPacked` makes. */
export function packedSize(job: PairwiseJob): number {
  const rows = Math.max(job.aRows, job.bRows) * packedLength(job.dims);
  return job.batch * Math.max(rows, 4 * gridOf(job, 2).cells);
}

export function runPacked(
  job: PairwiseJob,
  inputs: readonly TensorInfo[],
  gpu: Device,
): TensorInfo[] {
  return withTemporaries(gpu, (device) => {
    const squares = device.run(squaresShader(job, packRows(device, inputs, job.dims)));
    return [device.run(orderShader(job, squares))];
  });
}
