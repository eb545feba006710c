import type { Expr } from '#kernels/formula/expr.js';
import { Call } from '#core/call.js';
import { Centred } from '#core/centred.js';
import { oneOf, readOptions } from '#core/options.js';
import type { Sample } from '#core/sample.js';
import type { Data, Exactly, None } from '#core/types.js';
import { Ranking } from '../../summary/formulas/ranks.js';
import {
  alternativeRule,
  type AlternativeOptions,
  type SamplesOptions,
} from '../common/options.js';
import { hasEnough, Outcome } from '../common/outcome.js';
import { normalPvalue, studentPvalue } from '../common/pvalue.js';
import type { PerSlice, TestResult } from '../common/result.js';
import { independentBatch, samplesSchema } from '../common/samples.js';
import { exactSum, readTotals } from './totals.js';

export interface BrunnermunzelOptions extends SamplesOptions, AlternativeOptions {
  /** The null distribution of the statistic: Student's `'t'`, the default, or `'normal'`. */
  distribution?: 't' | 'normal';
}

/** For each entry, how many of the other sample lie below it, with a tie as a half. */
function placements(sample: Sample, other: Sample): Sample {
  const { below, upTo } = new Ranking(other, sample.values);
  return sample.with(below.add(upTo).mul(0.5));
}

function deviationOf(sample: Sample): Expr {
  return new Centred(sample).std(1);
}

/**
 * Brunner and Munzel's (2000) test of whether a value from `x` is as likely to exceed one from `y`
 * as the reverse. Unlike `mannwhitneyu`, it does not assume equal spreads. The statistic is
 * positive if `y` tends to be the greater.
 *
 * @example
 * ```ts
 * const { statistic } = await stats.brunnermunzel([1, 2, 2, 4, 6], [3, 5, 7, 8]);
 * statistic; // 2.528
 * ```
 */
export async function brunnermunzel<
  X extends Data,
  Y extends Data,
  const O extends BrunnermunzelOptions = None,
>(x: X, y: Y, options?: Exactly<O, BrunnermunzelOptions>): Promise<TestResult<PerSlice<X | Y, O>>> {
  const call = new Call('brunnermunzel');
  const { alternative, distribution, ...settings } = readOptions(call, options, {
    ...samplesSchema(),
    alternative: alternativeRule(),
    distribution: oneOf(['t', 'normal']).or('t'),
  });
  const batch = independentBatch(call, { x, y }, settings);
  const [first, second] = batch.samples;
  const placed = placements(first, second);
  const { m, n, u, xDeviation, yDeviation } = await readTotals(batch, {
    m: first.count,
    n: second.count,
    u: exactSum(placed, placed.values, second.length),
    xDeviation: deviationOf(placed),
    yDeviation: deviationOf(placements(second, first)),
  });

  const outcome = new Outcome(batch);
  for (let row = 0; row < batch.rows; row++) {
    if (!hasEnough(call, Math.min(m[row], n[row]), 2)) {
      continue;
    }
    const xShare = m[row] * xDeviation[row] ** 2;
    const yShare = n[row] * yDeviation[row] ** 2;
    const variance = xShare + yShare;
    const statistic = ((m[row] * n[row]) / 2 - u[row]) / Math.sqrt(variance);
    const df = variance ** 2 / (xShare ** 2 / (m[row] - 1) + yShare ** 2 / (n[row] - 1));
    outcome.statistic[row] = statistic;
    outcome.pvalue[row] =
      distribution === 't'
        ? studentPvalue(-statistic, df, alternative)
        : normalPvalue(-statistic, alternative);
    if (Number.isNaN(outcome.pvalue[row])) {
      call.warn('the samples of a slice are all tied or do not overlap, so its p-value is NaN');
    }
  }
  return outcome.publish('Brunner-Munzel test');
}
