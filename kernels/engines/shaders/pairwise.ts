import type { TensorInfo } from '@tensorflow/tfjs-core';
import type { Metric, PairwiseJob } from '#kernels/contracts/pairwise.js';
import type { Device, Shader } from './device.js';
import { bindGrid, gridOf } from './pair-grid.js';
import { packedSize, runPacked } from './pair-packed.js';
import { addTerms, isBoundByReads, measurePairs } from './pair-sums.js';
import { tiledShader } from './pair-tiles.js';

/**
 * Declares `rowDistance(a, b)`, the distance between the rows that begin at those positions of
 * inputs 0 and 1. It needs the integers `dims` and `block`, and the metric's parameters.
 */
export function distanceHelper(metric: Metric): string {
  const step = addTerms(metric, 0, ['read0(a + k)', 'read1(b + k)', 'read2(k)']);
  return `
    fn rowDistance(a: i32, b: i32) -> f32 {
      ${measurePairs(metric, [0], 1, step)}
      return distance0;
    }`;
}

/** An invocation for each pair, which reads the inputs as they are. */
function plainShader(job: PairwiseJob, inputs: readonly TensorInfo[]): Shader {
  const grid = gridOf(job);
  const bound = bindGrid(job, grid, 1);
  return {
    ...bound,
    inputs,
    helpers: bound.helpers + distanceHelper(job.metric),
    invocations: job.batch * grid.cells,
    cost: 2 * job.dims,
    body: `
      let pair: vec4<i32> = locate(index);
      let a: i32 = rowOfA(pair.z, pair.x) * uniforms.dims;
      let b: i32 = rowOfB(pair.z, pair.y) * uniforms.dims;
      return rowDistance(a, b);`,
  };
}

/** Whether the job fills the tiles and the device, and is long enough to repay their set-up. */
function isLarge(job: PairwiseJob): boolean {
  const { height, width, cells } = gridOf(job);
  return job.dims >= 12 && Math.min(height, width) >= 16 && job.batch * cells >= 2 ** 14;
}

export function runPairwiseOnGpu(
  job: PairwiseJob,
  inputs: readonly TensorInfo[],
  device: Device,
): TensorInfo[] {
  if (isLarge(job) && isBoundByReads(job.metric)) {
    if (device.runWorkgroups) {
      return [device.runWorkgroups(tiledShader(job, inputs))];
    }
    if (packedSize(job) <= device.capacity) {
      return runPacked(job, inputs, device);
    }
  }
  return [device.run(plainShader(job, inputs))];
}
