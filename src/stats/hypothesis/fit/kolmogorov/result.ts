import type { Batch } from '#core/batch.js';
import { Outcome } from '../../common/outcome.js';
import { wrapColumns, type TestResult } from '../../common/result.js';

export interface KstestResult<Value = number> extends TestResult<Value> {
  /** The observation at which the two distribution functions differ most. */
  readonly statisticLocation: Value;
  /** 1 if the first sample's distribution function is the higher one there, and otherwise -1. */
  readonly statisticSign: Value;
}

/** The result of a Kolmogorov-Smirnov test while it is filled in. */
export class GapOutcome extends Outcome {
  readonly statisticLocation = this.statistic.slice();
  readonly statisticSign = this.statistic.slice();

  publishGaps<Result>(batch: Batch, title: string): Result {
    const { statisticLocation, statisticSign } = this;
    return this.publish(title, wrapColumns(batch, { statisticLocation, statisticSign }));
  }
}
