import { outputOffset, type PairwiseJob } from '#kernels/contracts/pairwise.js';
import { allocate } from '#kernels/storage.js';
import { show, type Call } from '#core/call.js';
import type { HostArray } from '#core/input.js';
import type { MetricFunction } from './metrics.js';

/** Which pairs of rows to measure. */
export type Pairs = Omit<PairwiseJob, 'metric'>;

/** The user's function, made to throw if it returns anything but a number. */
export function checkedMetric(call: Call, metric: MetricFunction): MetricFunction {
  return (u, v) => {
    const distance: unknown = metric(u, v);
    if (typeof distance !== 'number') {
      throw call.error(`metric must return a number, but returned ${show(distance)}`);
    }
    return distance;
  };
}

/** What the pairwise kernel does, for a JavaScript function. */
export function measureEach(
  metric: MetricFunction,
  pairs: Pairs,
  a: HostArray,
  b: HostArray,
): Float64Array {
  const { batch, aRows, bRows, dims, rowStart, rowEnd, condensed } = pairs;
  const rowOf = ({ data }: HostArray, row: number): Float64Array =>
    data.subarray(row * dims, (row + 1) * dims);
  const distances = allocate('float64', pairTotal(pairs));
  let filled = 0;
  for (let matrix = 0; matrix < batch; matrix++) {
    for (let row = rowStart; row < rowEnd; row++) {
      const u = rowOf(a, matrix * aRows + row);
      for (let col = condensed ? row + 1 : 0; col < bRows; col++) {
        distances[filled++] = metric(u, rowOf(b, matrix * bRows + col));
      }
    }
  }
  return distances;
}

export function pairTotal(pairs: Pairs): number {
  return pairs.batch * outputOffset(pairs as PairwiseJob, pairs.rowEnd);
}
