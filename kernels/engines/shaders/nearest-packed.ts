// The search of k-means and `vq`: many rows, each for the nearest of a few. An invocation measures
// four candidates at a time from packed rows, so that five fetches serve sixteen terms.
import type { TensorInfo } from '@tensorflow/tfjs-core';
import type { NearestJob } from '#kernels/contracts/nearest.js';
import { range } from '#kernels/range.js';
import { withTemporaries, type Device } from './device.js';
import { measurePacked, packedLength, packRows } from './packed-rows.js';
import { blockOf, isBoundByReads } from './pair-sums.js';
import { lines } from './view.js';

/** Whether the packed search can do a job, and repays the packing. */
export function suitsPackedSearch(job: NearestJob, device: Device): boolean {
  const { aRows, bRows, dims } = job;
  // With a small weight, an overflow could hide the nearest row and leave no trace in the winner.
  const hidesOverflow = job.metric.careful && job.metric.weighted;
  const isPlain = job.k === 1 && !job.ranking && !job.split && !hidesOverflow;
  const isLarge = aRows >= 1024 && bRows >= 4 && dims >= 3;
  const fits = Math.max(aRows, bRows) * packedLength(dims) <= device.capacity;
  return isPlain && isLarge && fits && isBoundByReads(job.metric);
}

/** The index of the nearest row of `b` for each row of `a`, by the ordinary form of the metric. */
export function searchPacked(
  { metric, aRows, bRows, dims }: NearestJob,
  inputs: readonly TensorInfo[],
  gpu: Device,
): TensorInfo {
  const candidates = range(4).map((j) => `min(first + ${j}, uniforms.bRows - 1)`);
  const consider = (candidate: string, j: number): string => `
    let wins${j}: bool = both(!bitsAreNaN(distance${j}), either(bitsAreNaN(least), (distance${j} < least)));
    least = select(least, distance${j}, wins${j});
    best = select(best, ${candidate}, wins${j});`;
  const [indices] = withTemporaries(gpu, (device) => [
    device.run({
      inputs: packRows(device, inputs, dims),
      vectorInputs: true,
      integers: { bRows, dims, block: blockOf(dims, 4) },
      parameters: metric.parameters,
      invocations: aRows,
      cost: 2 * bRows * (dims + 1),
      body: `
        var least: f32 = uniforms.notANumber;
        var best: i32 = 0;
        for (var first: i32 = 0; first < uniforms.bRows; first += 4) {
          ${measurePacked(metric, ['index'], candidates)}
          ${lines(candidates, consider)}
        }
        return f32(best);`,
    }),
  ]);
  return indices;
}
