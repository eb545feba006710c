import { deferRoot, type NearestJob } from '#kernels/contracts/nearest.js';
import type { CpuKernel } from './engine.js';

/** Has `search` compare distances before their square root, which only the winners then need. */
export function rootingLast(search: CpuKernel<NearestJob>): CpuKernel<NearestJob> {
  return (job, inputs, precision) => {
    const { metric, root } = deferRoot(job.metric);
    const [indices, distances] = search({ ...job, metric }, inputs, precision);
    for (let i = 0; root && i < distances.length; i++) {
      distances[i] = Math.sqrt(distances[i]);
    }
    return [indices, distances];
  };
}
