import type { Kernel } from '../register.js';
import { runLloydOnGpu } from '../shaders/lloyd.js';
import { runLloydOnCpu } from '../wasm/lloyd.js';
import type { LloydJob } from './job.js';

export const lloydKernel: Kernel<LloydJob> = {
  name: 'TensorStatsLloyd',
  onCpu: runLloydOnCpu,
  onGpu: runLloydOnGpu,
};
