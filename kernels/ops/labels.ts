import type { LabelSumsJob } from '../contracts/labels.js';
import { runLabelSumsOnGpu } from '../engines/shaders/labels.js';
import { runLabelSumsOnCpu } from '../engines/wasm/labels.js';
import { preferNative } from './cpu.js';
import type { Kernel } from './register.js';

export const labelSumsKernel: Kernel<LabelSumsJob> = {
  name: 'TensorStatsLabelSums',
  onCpu: (...args) => preferNative('labelSums', runLabelSumsOnCpu)(...args),
  onGpu: runLabelSumsOnGpu,
};
