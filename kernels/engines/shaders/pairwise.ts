import type { TensorInfo } from '@tensorflow/tfjs-core';
import type { Metric, PairwiseJob } from '#kernels/contracts/pairwise.js';
import { carefulHelper, carefulInputs } from './careful.js';
import { withTemporaries, type Device, type Shader } from './device.js';
import { bindGrid, gridOf } from './pair-grid.js';
import { packedSize, runPacked } from './pair-packed.js';
import { addTerms, isBoundByReads, measurePairs } from './pair-sums.js';
import { tiledShader } from './pair-tiles.js';

/**
 * Declares `rowDistance(a, b)`, the distance between the rows that begin at those positions of
 * inputs 0 and 1. It needs the integers `dims` and `block`, the metric's parameters, and
 * `carefulInputs`. `ordinaryDistance` is the same without the careful form.
 */
export function distanceHelper(metric: Metric): string {
  const step = addTerms(metric, 0, ['read0(a + k)', 'read1(b + k)', 'read2(k)']);
  const ordinary = 'ordinaryDistance(a, b)';
  return `
    ${metric.careful ? carefulHelper(metric.careful, metric.weighted) : ''}
    fn ordinaryDistance(a: i32, b: i32) -> f32 {
      ${measurePairs(metric, [0], 1, step)}
      return distance0;
    }
    fn rowDistance(a: i32, b: i32) -> f32 {
      return ${metric.careful ? `settle(${ordinary}, a, b)` : ordinary};
    }`;
}

/** An invocation for each pair, which reads the inputs as they are. It settles distances already `found`. */
function plainShader(job: PairwiseJob, inputs: readonly TensorInfo[], found?: TensorInfo): Shader {
  const grid = gridOf(job);
  const bound = bindGrid(job, grid, 1);
  return {
    ...bound,
    inputs: found ? [...inputs, found] : inputs,
    helpers: bound.helpers + distanceHelper(job.metric),
    invocations: job.batch * grid.cells,
    cost: 2 * job.dims,
    body: `
      let pair: vec4<i32> = locate(index);
      let a: i32 = rowOfA(pair.z, pair.x) * uniforms.dims;
      let b: i32 = rowOfB(pair.z, pair.y) * uniforms.dims;
      return ${found ? `settle(read${inputs.length}(index), a, b)` : 'rowDistance(a, b)'};`,
  };
}

/** Whether the job fills the tiles and the device, and is long enough to repay their set-up. */
function isLarge(job: PairwiseJob): boolean {
  const { height, width, cells } = gridOf(job);
  return job.dims >= 12 && Math.min(height, width) >= 16 && job.batch * cells >= 2 ** 14;
}

/** The ordinary distances, by a shader that uses each value for several pairs, if the job suits one. */
function runSharingReads(
  job: PairwiseJob,
  inputs: readonly TensorInfo[],
  device: Device,
): TensorInfo | undefined {
  if (!isLarge(job) || !isBoundByReads(job.metric)) {
    return undefined;
  }
  if (device.runWorkgroups) {
    return device.runWorkgroups(tiledShader(job, inputs));
  }
  return packedSize(job) <= device.capacity ? runPacked(job, inputs, device)[0] : undefined;
}

export function runPairwiseOnGpu(
  job: PairwiseJob,
  inputs: readonly TensorInfo[],
  gpu: Device,
): TensorInfo[] {
  const found = runSharingReads(job, inputs, gpu);
  if (found && !job.metric.careful) {
    return [found];
  }
  try {
    return withTemporaries(gpu, (device) => [
      device.run(plainShader(job, carefulInputs(device, job, inputs), found)),
    ]);
  } finally {
    if (found) {
      gpu.dispose(found);
    }
  }
}
