import type { PairwiseJob } from './job.js';
import type { Kernel } from '../register.js';
import { runPairwiseOnGpu } from '../shaders/pairwise.js';
import { runPairwiseOnCpu } from '../wasm/pairwise.js';

export const pairwiseKernel: Kernel<PairwiseJob> = {
  name: 'TensorStatsPairwise',
  onCpu: runPairwiseOnCpu,
  onGpu: runPairwiseOnGpu,
};
