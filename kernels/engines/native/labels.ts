// The kernels of cpp/labels.h.
import { LabelTotals } from '#kernels/contracts/label-totals.js';
import type { LabelSumsJob } from '#kernels/contracts/labels.js';
import { toNearestJob, type LloydJob } from '#kernels/contracts/lloyd.js';
import { deferRoot } from '#kernels/contracts/nearest.js';
import { rowsPerLabelTask } from '../cpu/cutting.js';
import type { CpuKernel } from '../cpu/engine.js';
import { lloydKernelFrom } from '../cpu/lloyd.js';
import { toFloats, type Addon } from './addon.js';
import { describeMetric } from './metric.js';

export function labelSums(addon: Addon): CpuKernel<LabelSumsJob> {
  return (job, [values, labels], precision) => {
    const totals = new LabelTotals(job.labelCount, job.cols);
    const description = [job.rows, job.cols, job.labelCount, rowsPerLabelTask(job, precision)];
    const arrays = [values, labels].map((array) => toFloats(array, precision));
    addon.run('labelSums', description, [...arrays, totals.sums, totals.counts]);
    return [totals.toOutput(precision)];
  };
}

export function lloyd(addon: Addon): CpuKernel<LloydJob> {
  return lloydKernelFrom((job, [values, centres], precision, findings) => {
    const { rowSums, distanceSums, labels } = findings;
    const description = [
      describeMetric({ ...toNearestJob(job), ...deferRoot(job.metric) }, precision),
      [job.rows, job.labelCount, rowsPerLabelTask(job, precision)],
      [job.withDistances, job.withLabels],
    ];
    const arrays = [undefined, values, centres, labels].map((array) => toFloats(array, precision));
    const totals = [rowSums, distanceSums].flatMap(({ sums, counts }) => [sums, counts]);
    addon.run('lloyd', description, [...arrays, ...totals]);
  });
}
