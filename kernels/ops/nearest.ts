import type { NearestJob } from '../contracts/nearest.js';
import { runNearestOnGpu } from '../engines/shaders/nearest.js';
import { runNearestOnCpu } from '../engines/wasm/nearest.js';
import { searchAgain } from './careful-nearest.js';
import { preferNative } from './cpu.js';
import type { Kernel } from './register.js';

export const nearestKernel: Kernel<NearestJob> = {
  name: 'TensorStatsNearest',
  onCpu(job, inputs, precision) {
    const found = preferNative('nearest', runNearestOnCpu)(job, inputs, precision);
    searchAgain(job, inputs, precision, found);
    return found;
  },
  onGpu: runNearestOnGpu,
};
