import { outputOffset, type PairwiseJob } from '../contracts/pairwise.js';
import { runPairwiseOnGpu } from '../engines/shaders/pairwise.js';
import { runPairwiseOnCpu } from '../engines/wasm/pairwise.js';
import { remeasurePairs } from './careful-pairs.js';
import { preferNative } from './cpu.js';
import type { Kernel } from './register.js';

export const pairwiseKernel: Kernel<PairwiseJob> = {
  name: 'TensorStatsPairwise',
  onCpu(job, inputs, precision) {
    const [distances] = preferNative('pairwise', runPairwiseOnCpu)(job, inputs, precision);
    remeasurePairs(job, inputs, precision, distances);
    return [distances];
  },
  onGpu: runPairwiseOnGpu,
  inPlace: {
    sizes: (job) => [job.batch * outputOffset(job, job.rowEnd)],
    into: (job, [into]) => ({ ...job, into }),
  },
};
