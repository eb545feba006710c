import type { TensorInfo } from '@tensorflow/tfjs-core';
import { toNearestJob, type LloydJob } from '#kernels/contracts/lloyd.js';
import { sizeOf, withTemporaries, type Device } from './device.js';
import { runLabelSumsOnGpu, sortLabels } from './labels.js';
import { concat } from './lookup.js';
import { runNearestOnGpu } from './nearest.js';
import { rowMajor } from './view.js';

function join(device: Device, a: TensorInfo, b: TensorInfo): TensorInfo {
  const views = [a, b].map((tensor) => rowMajor(tensor, 1, sizeOf(tensor)));
  return concat(device, views, { rows: 1, cols: sizeOf(a) + sizeOf(b), inner: 1 }).tensor;
}

export function runLloydOnGpu(
  job: LloydJob,
  inputs: readonly TensorInfo[],
  gpu: Device,
): TensorInfo[] {
  return withTemporaries(gpu, (device) => {
    const [labels, distances] = runNearestOnGpu(toNearestJob(job), inputs, device);
    const order = sortLabels(device, labels, job.rows);
    const parts = runLabelSumsOnGpu(job, [inputs[0], labels, order], device);
    if (job.withDistances) {
      parts.push(...runLabelSumsOnGpu({ ...job, cols: 1 }, [distances, labels, order], device));
    }
    if (job.withLabels) {
      parts.push(labels);
    }
    return [parts.reduce((a, b) => join(device, a, b))];
  });
}
