import type { Batch } from '#core/batch.js';
import type { Call } from '#core/call.js';
import { toResult, wrapColumns } from './result.js';

/** Whether a slice can be tested. A count of NaN marks a slice whose NaN propagates, in silence. */
export function hasEnough(call: Call, count: number, least = 1): boolean {
  if (count < least) {
    call.warn('a slice has too few observations, so its result is NaN');
  }
  return count >= least;
}

/** Whether the ranks of a slice differ at all, given any measure of their spread. */
export function varies(call: Call, spread: number): boolean {
  if (spread === 0) {
    call.warn('the ranks of a slice do not vary, so its result is NaN');
  }
  return spread > 0;
}

/** The standard deviation of the sum of `m` among `m + n` scores, whose centred squares sum to `spread`. */
export function scoreSumDeviation(m: number, n: number, spread: number): number {
  return Math.sqrt((m * n * spread) / ((m + n) * (m + n - 1)));
}

/** The result of a test while it is filled in. A slice that is skipped stays NaN. */
export class Outcome {
  readonly statistic: Float64Array;
  readonly pvalue: Float64Array;

  constructor(private readonly batch: Batch) {
    this.statistic = new Float64Array(batch.rows).fill(NaN);
    this.pvalue = this.statistic.slice();
  }

  publish<Result>(title: string, moreFields: object = {}): Result {
    const { batch, statistic, pvalue } = this;
    return toResult(title, { ...wrapColumns(batch, { statistic, pvalue }), ...moreFields });
  }
}
