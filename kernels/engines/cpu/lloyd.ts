import { LabelTotals } from '#kernels/contracts/label-totals.js';
import { lloydLayout, type LloydJob } from '#kernels/contracts/lloyd.js';
import { allocate, type Floats, type Precision, type Values } from '#kernels/storage.js';
import type { CpuKernel } from './engine.js';

/** What a pass has found so far. */
export interface Findings {
  readonly rowSums: LabelTotals;
  readonly distanceSums: LabelTotals;
  /** Empty unless the job asks for them. */
  readonly labels: Floats;
}

type Pass = (
  job: LloydJob,
  inputs: readonly Values[],
  precision: Precision,
  findings: Findings,
) => void;

/** The kernel, given a pass that adds every row to the findings. */
export function lloydKernelFrom(pass: Pass): CpuKernel<LloydJob> {
  return (job, inputs, precision) => {
    const { distancesAt, labelsAt, size } = lloydLayout(job);
    const output = allocate(precision, size);
    const findings = {
      rowSums: new LabelTotals(job.labelCount, job.cols),
      distanceSums: new LabelTotals(job.labelCount, 1),
      labels: output.subarray(labelsAt),
    };
    pass(job, inputs, precision, findings);
    output.set(findings.rowSums.toOutput(precision));
    if (job.withDistances) {
      output.set(findings.distanceSums.toOutput(precision), distancesAt);
    }
    return [output];
  };
}
