import { labelSumsSize } from './labels.js';
import type { NearestJob } from './nearest.js';
import type { Metric } from './pairwise.js';

/**
 * One pass of Lloyd's algorithm: labels each row of the first input with its nearest centre, a row
 * of the second, and sums the rows by label. The labels are those of the nearest-rows kernel.
 *
 * The one output holds the sums of the rows and then those of the distances, for each pass in turn,
 * and at its end the labels of the last pass. The sums are in the form of `LabelSumsJob`. The
 * distances and the labels are there only if asked for.
 */
export interface LloydJob {
  /** The Euclidean distance. */
  readonly metric: Metric;
  readonly rows: number;
  readonly cols: number;
  readonly labelCount: number;
  readonly withDistances: boolean;
  readonly withLabels: boolean;
  /** Only for a GPU, where reading the sums of each pass would leave the device waiting. */
  readonly further?: FurtherPasses;
}

/** Passes after the first, whose centres are the means that the pass before has found. */
export interface FurtherPasses {
  readonly count: number;
  /** Without this, any sums of their distances are zero. */
  readonly withDistances: boolean;
  /** Whether a centre without rows stays where it is, or takes no rows from then on. */
  readonly empty: 'keep' | 'drop';
}

type LloydLayout = Record<'distancesAt' | 'passSize' | 'labelsAt' | 'size', number>;

/** Where the parts of the output begin, and its length. */
export function lloydLayout(job: LloydJob): LloydLayout {
  const distancesAt = labelSumsSize(job);
  const passSize = distancesAt + (job.withDistances ? labelSumsSize({ ...job, cols: 1 }) : 0);
  const labelsAt = passSize * (1 + (job.further?.count ?? 0));
  return { distancesAt, passSize, labelsAt, size: labelsAt + (job.withLabels ? job.rows : 0) };
}

export function toNearestJob({ metric, rows, cols, labelCount }: LloydJob): NearestJob {
  return { metric, aRows: rows, bRows: labelCount, dims: cols, k: 1 };
}
