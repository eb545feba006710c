import type { LloydJob } from '../contracts/lloyd.js';
import { runLloydOnGpu } from '../engines/shaders/lloyd.js';
import { runLloydOnCpu } from '../engines/wasm/lloyd.js';
import { preferNative } from './cpu.js';
import type { Kernel } from './register.js';

export const lloydKernel: Kernel<LloydJob> = {
  name: 'TensorStatsLloyd',
  onCpu: (...args) => preferNative('lloyd', runLloydOnCpu)(...args),
  onGpu: runLloydOnGpu,
};
