import type { TensorInfo } from '@tensorflow/tfjs-core';
import { labelSumsSize, type LabelSumsJob } from '#kernels/contracts/labels.js';
import { withTemporaries, type Device } from './device.js';
import { sumRuns } from './label-runs.js';
import { JOIN_PIECES, pieceCount, sumPieces } from './label-scan.js';
import { nodeSizes, OUTPUT_ENTRY } from './label-totals.js';
import { packRows } from './packed-rows.js';

function sumByScanning(
  device: Device,
  job: LabelSumsJob,
  [values, labels]: readonly TensorInfo[],
): TensorInfo {
  const labelled = { rows: packRows(device, values, job.cols), labels: packRows(device, labels) };
  const integers = { ...nodeSizes(job), pieces: pieceCount(job) };
  return device.run({
    inputs: [sumPieces(device, job, labelled)],
    vectorInputs: true,
    integers,
    invocations: job.labelCount * integers.width,
    vector: true,
    cost: 4 * integers.pieces,
    helpers: JOIN_PIECES,
    body: 'return joinPieces(index);',
  });
}

export function runLabelSumsOnGpu(
  job: LabelSumsJob,
  inputs: readonly TensorInfo[],
  gpu: Device,
): TensorInfo[] {
  const sum = inputs.length > 2 ? sumRuns : sumByScanning;
  return withTemporaries(gpu, (device) => [
    device.run({
      inputs: [sum(device, job, inputs)],
      vectorInputs: true,
      integers: nodeSizes(job),
      invocations: labelSumsSize(job),
      helpers: OUTPUT_ENTRY,
      body: 'return outputEntry(0, 0, uniforms.cols, index);',
    }),
  ]);
}
