import type { NearestJob } from '../contracts/nearest.js';
import { runNearestOnGpu } from '../engines/shaders/nearest.js';
import { runNearestOnCpu } from '../engines/wasm/nearest.js';
import { preferNative } from './cpu.js';
import type { Kernel } from './register.js';

export const nearestKernel: Kernel<NearestJob> = {
  name: 'TensorStatsNearest',
  onCpu: (...args) => preferNative('nearest', runNearestOnCpu)(...args),
  onGpu: runNearestOnGpu,
};
