// Only a GPU has these kernels: in main memory, a `Triangle` does the same work in place.
import type { ClosestJob, ShrinkJob } from '../contracts/stored-triangle.js';
import { runClosestOnGpu, runShrinkOnGpu } from '../engines/shaders/stored-triangle.js';
import { KernelError } from '../errors.js';
import type { Kernel } from './register.js';

function refuse(): never {
  throw new KernelError('backend', 'the backend was changed while the call was running');
}

export const closestKernel: Kernel<ClosestJob> = {
  name: 'TensorStatsClosest',
  onCpu: refuse,
  onGpu: runClosestOnGpu,
};

export const shrinkKernel: Kernel<ShrinkJob> = {
  name: 'TensorStatsShrink',
  onCpu: refuse,
  onGpu: runShrinkOnGpu,
};
