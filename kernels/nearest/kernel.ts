import type { Kernel } from '../register.js';
import { runNearestOnGpu } from '../shaders/nearest.js';
import { runNearestOnCpu } from '../wasm/nearest.js';
import type { NearestJob } from './job.js';

export const nearestKernel: Kernel<NearestJob> = {
  name: 'TensorStatsNearest',
  onCpu: runNearestOnCpu,
  onGpu: runNearestOnGpu,
};
