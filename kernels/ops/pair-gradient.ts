import type { PairGradientJob } from '../contracts/pair-gradient.js';
import { runPairGradientOnGpu } from '../engines/shaders/pair-gradient.js';
import { runPairGradientOnCpu } from '../engines/wasm/pair-gradient.js';
import { preferNative } from './cpu.js';
import type { Kernel } from './register.js';

export const pairGradientKernel: Kernel<PairGradientJob> = {
  name: 'TensorStatsPairwiseGradient',
  onCpu: (...args) => preferNative('pairGradient', runPairGradientOnCpu)(...args),
  onGpu: runPairGradientOnGpu,
};
