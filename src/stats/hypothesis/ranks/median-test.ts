import type { Batch } from '#core/batch.js';
import { Call } from '#core/call.js';
import { NDArray } from '#core/ndarray.js';
import { boolean, oneOf, readOptions } from '#core/options.js';
import type { Data, Exactly, None } from '#core/types.js';
import type { SamplesOptions } from '../common/options.js';
import { Outcome } from '../common/outcome.js';
import type { PerSlice, TestResult } from '../common/result.js';
import { independentBatch, nameSamples, pool, samplesSchema } from '../common/samples.js';
import { lambdaRule, type DivergencePower } from '../counts/divergence.js';
import { testIndependence } from '../counts/independence.js';
import { readGroupTotals, type GroupTotals } from './totals.js';

export interface MedianTestOptions extends SamplesOptions {
  /** Values equal to the grand median count as `'below'` it (by default), `'above'` it, or not at all. */
  ties?: 'below' | 'above' | 'ignore';
  /** Apply Yates's correction for continuity if there are two samples. True by default. */
  correction?: boolean;
  /** The statistic, as for `powerDivergence`; Pearson's chi-squared by default. */
  lambda?: DivergencePower;
}

export interface MedianTestResult<Value = number> extends TestResult<Value> {
  /** The median of all the samples together. */
  readonly median: Value;
  /** For each slice, along two last axes, the counts of each sample above and then below the median. */
  readonly table: Value extends number ? NDArray<2> : NDArray;
}

function readCounts(
  batch: Batch,
  ties: MedianTestOptions['ties'],
): Promise<GroupTotals<'low' | 'high', 'above' | 'below'>> {
  const pooled = pool(batch.samples);
  // Comparing with the two middle values, and not with their mean, leaves nothing to rounding.
  const low = pooled.sorted().take(pooled.count.sub(1).mul(0.5).floor());
  const high = pooled.sorted().take(pooled.count.mul(0.5).floor());
  return readGroupTotals(
    batch,
    { low, high },
    batch.samples.map((sample) => ({
      above: sample.sum(ties === 'above' ? sample.values.ge(high) : sample.values.gt(low)),
      below: sample.sum(ties === 'below' ? sample.values.le(low) : sample.values.lt(high)),
    })),
  );
}

/**
 * Mood's test of whether independent samples have the same median: a test of independence on the
 * counts of each sample above and below the median of all.
 *
 * @example
 * ```ts
 * const { median, table } = await stats.medianTest([[1, 2, 3, 7], [4, 5, 6, 8]]);
 * median; // 4.5
 * table; // [[1, 3], [3, 1]]
 * ```
 */
export async function medianTest<S extends Data, const O extends MedianTestOptions = None>(
  samples: readonly S[],
  options?: Exactly<O, MedianTestOptions>,
): Promise<MedianTestResult<PerSlice<S, O>>> {
  const call = new Call('medianTest');
  const { ties, correction, lambda, ...settings } = readOptions(call, options, {
    ...samplesSchema(),
    ties: oneOf(['below', 'above', 'ignore']).or('below'),
    correction: boolean().or(true),
    lambda: lambdaRule(),
  });
  const batch = independentBatch(call, nameSamples(call, samples, 2), settings);
  const [{ low, high }, groups] = await readCounts(batch, ties);

  const k = groups.length;
  const table = new Float64Array(batch.rows * 2 * k);
  for (let row = 0; row < batch.rows; row++) {
    groups.forEach(({ above, below }, i) => {
      table[2 * row * k + i] = above[row];
      table[(2 * row + 1) * k + i] = below[row];
    });
  }
  const { statistic, pvalue } = testIndependence(call, table, [2, k], { correction, lambda });
  const outcome = new Outcome(batch);
  outcome.statistic.set(statistic);
  outcome.pvalue.set(pvalue);
  return outcome.publish("Mood's median test", {
    median: batch.wrap(low.map((value, row) => value / 2 + high[row] / 2)),
    table: new NDArray(table, [...batch.shape, 2, k]),
  });
}
