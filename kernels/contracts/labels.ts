/**
 * Sums the rows of a matrix that share a label. The inputs are the matrix and a label for each row;
 * a label outside `0, …, labelCount - 1` leaves its row out. A third input may give the stable
 * argsort of the labels, which spares a GPU from going through them for each label.
 *
 * One float32 cannot hold a sum with a large offset, so a sum is `count · mean + residual`, where
 * the mean is rounded. The one output holds all the means, then the residuals, then the counts.
 */
export interface LabelSumsJob {
  /** From 1 to 2^24, up to which float32 holds counts and positions exactly. */
  readonly rows: number;
  readonly cols: number;
  readonly labelCount: number;
}

export function labelSumsSize({ cols, labelCount }: Omit<LabelSumsJob, 'rows'>): number {
  return labelCount * (2 * cols + 1);
}
