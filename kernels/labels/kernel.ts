import type { Kernel } from '../register.js';
import { runLabelSumsOnGpu } from '../shaders/labels.js';
import { runLabelSumsOnCpu } from '../wasm/labels.js';
import type { LabelSumsJob } from './job.js';

export const labelSumsKernel: Kernel<LabelSumsJob> = {
  name: 'TensorStatsLabelSums',
  onCpu: runLabelSumsOnCpu,
  onGpu: runLabelSumsOnGpu,
};
