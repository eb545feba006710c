import { labelSumsKernel } from '#kernels/ops/labels.js';
import { lloydKernel } from '#kernels/ops/lloyd.js';
import { nearestKernel } from '#kernels/ops/nearest.js';
import { pairGradientKernel } from '#kernels/ops/pair-gradient.js';
import { pairwiseKernel } from '#kernels/ops/pairwise.js';
import { closestKernel, shrinkKernel } from '#kernels/ops/stored-triangle.js';
import { assert } from './check.js';
import { spying } from './gpu.js';

const PAIR_KERNELS = [
  pairwiseKernel,
  pairGradientKernel,
  nearestKernel,
  labelSumsKernel,
  lloydKernel,
  closestKernel,
  shrinkKernel,
];

/** Runs `work` while every shader of some kernels goes through `change` on its way to the device. */
export async function withChangedShaders(change, work, kernels = PAIR_KERNELS) {
  let changed = 0;
  const through = (run) => (shader) => {
    changed++;
    return run(change(shader));
  };
  const spy = (proceed, job, inputs, device) =>
    proceed(job, inputs, {
      ...device,
      run: through(device.run),
      runWorkgroups: device.runWorkgroups && through(device.runWorkgroups),
    });
  const result = await spying(
    kernels.map((kernel) => [kernel, 'onGpu', spy]),
    work,
  );
  assert(changed > 0, 'no shader was changed');
  return result;
}
