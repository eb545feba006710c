import { labelSumsSize } from './labels.js';
import type { NearestJob } from './nearest.js';
import type { Metric } from './pairwise.js';

/**
 * One pass of Lloyd's algorithm: labels each row of the first input with its nearest centre, a row
 * of the second, and sums the rows by label. The labels are those of the nearest-rows kernel.
 *
 * The one output holds the sums of the rows, then those of the distances, then the labels. The sums
 * are in the form of `LabelSumsJob`, and the last two parts are there only if asked for.
 */
export interface LloydJob {
  /** The Euclidean distance. */
  readonly metric: Metric;
  readonly rows: number;
  readonly cols: number;
  readonly labelCount: number;
  readonly withDistances: boolean;
  readonly withLabels: boolean;
}

/** Where the parts of the output begin, and its length. */
export function lloydLayout(job: LloydJob): Record<'distancesAt' | 'labelsAt' | 'size', number> {
  const distancesAt = labelSumsSize(job);
  const labelsAt = distancesAt + (job.withDistances ? labelSumsSize({ ...job, cols: 1 }) : 0);
  return { distancesAt, labelsAt, size: labelsAt + (job.withLabels ? job.rows : 0) };
}

export function toNearestJob({ metric, rows, cols, labelCount }: LloydJob): NearestJob {
  return { metric, aRows: rows, bRows: labelCount, dims: cols, k: 1 };
}
