// What the tests and the resampling methods both need to know.
import type { Batch } from '#core/batch.js';

/** A test's statistic for each slice of a batch. It uses the input before it returns. */
export type BatchStatistic = (batch: Batch) => Promise<Float64Array>;

/** @internal */
export const METHOD_KIND = /* @__PURE__ */ Symbol.for('tensorstats.resamplingMethod');
