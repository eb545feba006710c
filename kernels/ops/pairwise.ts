import type { PairwiseJob } from '../contracts/pairwise.js';
import { runPairwiseOnGpu } from '../engines/shaders/pairwise.js';
import { runPairwiseOnCpu } from '../engines/wasm/pairwise.js';
import { preferNative } from './cpu.js';
import type { Kernel } from './register.js';

export const pairwiseKernel: Kernel<PairwiseJob> = {
  name: 'TensorStatsPairwise',
  onCpu: (...args) => preferNative('pairwise', runPairwiseOnCpu)(...args),
  onGpu: runPairwiseOnGpu,
};
