// Tests of location that rank independent samples together.
import type { Batch } from '#core/batch.js';
import { Call } from '#core/call.js';
import { boolean, either, readOptions } from '#core/options.js';
import { Progress, progressSchema, type ProgressOptions } from '#core/progress.js';
import { allFinished } from '#core/read.js';
import type { Data, Exactly, None } from '#core/types.js';
import { chdtrc } from '../../../special/scalar/index.js';
import type { PermutationMethod } from '../../resampling/methods.js';
import { Midranks } from '../../summary/formulas/ranks.js';
import {
  alternativeRule,
  type AlternativeOptions,
  type SamplesOptions,
} from '../common/options.js';
import { hasEnough, Outcome, scoreSumDeviation, varies } from '../common/outcome.js';
import { normalPvalue } from '../common/pvalue.js';
import { isPermutation, permutationRule } from '../common/resampled.js';
import type { PerSlice, TestResult } from '../common/result.js';
import { independentBatch, nameSamples, pool, samplesSchema } from '../common/samples.js';
import { mannWhitneyU } from './exact/distributions.js';
import { ExactTests, methodRule, type RankTestMethod } from './exact/tests.js';
import { exactSum, readGroupTotals, readTotals, type Totals } from './totals.js';

export interface MannwhitneyuOptions extends SamplesOptions, AlternativeOptions, ProgressOptions {
  /** Move the statistic by ½ for continuity in the normal approximation. True by default. */
  useContinuity?: boolean;
  /**
   * `'auto'`, the default, is exact if there are no ties and a sample has at most 8 values.
   * `'exact'` makes no allowance for ties; a `PermutationMethod` does.
   */
  method?: RankTestMethod | PermutationMethod;
}

export interface RanksumsOptions extends SamplesOptions, AlternativeOptions {}

export type KruskalOptions = SamplesOptions;

const MAX_EXACT = 8;

/** The sizes of two samples, the first one's U, and what the ranks' variance needs. */
async function readU(batch: Batch): Promise<Totals<'m' | 'n' | 'u' | 'spread' | 'tieTerm'>> {
  const [x, y] = batch.samples;
  const ranks = new Midranks(pool(batch.samples));
  const shorter = x.length <= y.length ? x : y;
  const { rankSum, ...totals } = await readTotals(batch, {
    m: x.count,
    n: y.count,
    rankSum: exactSum(shorter, ranks.of(shorter.values), x.length + y.length),
    spread: ranks.spread(),
    tieTerm: ranks.tieTerm(),
  });
  const { m, n } = totals;
  const u = rankSum.map((sum, row) =>
    shorter === x
      ? sum - (m[row] * (m[row] + 1)) / 2
      : m[row] * n[row] + (n[row] * (n[row] + 1)) / 2 - sum,
  );
  return { ...totals, u };
}

/**
 * Mann and Whitney's (1947) test of whether two independent samples come from one distribution. The
 * statistic counts the pairs in which the value from `x` is the greater, and a tie as a half.
 *
 * @example
 * ```ts
 * const { statistic, pvalue } = await stats.mannwhitneyu([19, 22, 16, 29, 24], [20, 11, 17, 12]);
 * statistic; // 17
 * pvalue; // 0.1111
 * ```
 */
export async function mannwhitneyu<
  X extends Data,
  Y extends Data,
  const O extends MannwhitneyuOptions = None,
>(x: X, y: Y, options?: Exactly<O, MannwhitneyuOptions>): Promise<TestResult<PerSlice<X | Y, O>>> {
  const call = new Call('mannwhitneyu');
  const settings = readOptions(call, options, {
    ...samplesSchema(),
    ...progressSchema(),
    useContinuity: boolean().or(true),
    alternative: alternativeRule(),
    method: either(methodRule(), permutationRule()).or('auto'),
  });
  const { useContinuity, alternative, method } = settings;
  const progress = new Progress(settings);
  const batch = independentBatch(call, { x, y }, settings);
  const statistic = async (resamples: Batch): Promise<Float64Array> => (await readU(resamples)).u;
  const [{ m, n, u, spread, tieTerm }, permuted] = await allFinished([
    readU(batch),
    isPermutation(method) &&
      method.pvalues(call, { x, y }, { statistic, exchange: 'independent' }, settings),
  ]);

  const outcome = new Outcome(batch);
  const exact = new ExactTests(call, outcome.pvalue, (row) => mannWhitneyU(m[row], n[row]));
  const keyStride = batch.samples[1].length + 1;
  for (let row = 0; row < batch.rows; row++) {
    const smaller = Math.min(m[row], n[row]);
    if (!hasEnough(call, smaller)) {
      continue;
    }
    outcome.statistic[row] = u[row];
    if (permuted) {
      outcome.pvalue[row] = permuted[row];
      continue;
    }
    if (method === 'exact' || (method === 'auto' && smaller <= MAX_EXACT && tieTerm[row] === 0)) {
      exact.add(row, m[row] * keyStride + n[row], u[row]);
      continue;
    }
    const shift = u[row] - (m[row] * n[row]) / 2;
    const oneSided = alternative === 'less' ? -shift : shift;
    const excess = alternative === 'two-sided' ? Math.abs(shift) : oneSided;
    // With the correction, a slice that is all tied has a p-value of 1.
    if (useContinuity || varies(call, spread[row])) {
      const deviation = scoreSumDeviation(m[row], n[row], spread[row]);
      const tail = normalPvalue((excess - (useContinuity ? 0.5 : 0)) / deviation, 'greater');
      outcome.pvalue[row] = alternative === 'two-sided' ? Math.min(1, 2 * tail) : tail;
    }
  }
  if (!permuted) {
    await exact.finish(alternative, progress);
  }
  return outcome.publish('Mann-Whitney U test');
}

/**
 * Wilcoxon's rank-sum test: the sum of the ranks of `x` among both samples, standardised and taken
 * to be normal. Unlike `mannwhitneyu`, it corrects for neither ties nor continuity.
 *
 * @example
 * ```ts
 * const { statistic, pvalue } = await stats.ranksums([19, 22, 16, 29, 24], [20, 11, 17, 12]);
 * statistic; // 1.715
 * pvalue; // 0.0864
 * ```
 */
export async function ranksums<
  X extends Data,
  Y extends Data,
  const O extends RanksumsOptions = None,
>(x: X, y: Y, options?: Exactly<O, RanksumsOptions>): Promise<TestResult<PerSlice<X | Y, O>>> {
  const call = new Call('ranksums');
  const { alternative, ...settings } = readOptions(call, options, {
    ...samplesSchema(),
    alternative: alternativeRule(),
  });
  const batch = independentBatch(call, { x, y }, settings);
  const { m, n, u } = await readU(batch);

  const outcome = new Outcome(batch);
  for (let row = 0; row < batch.rows; row++) {
    const pairs = m[row] * n[row];
    if (hasEnough(call, pairs)) {
      const z = (u[row] - pairs / 2) / Math.sqrt((pairs * (m[row] + n[row] + 1)) / 12);
      outcome.statistic[row] = z;
      outcome.pvalue[row] = normalPvalue(z, alternative);
    }
  }
  return outcome.publish('Wilcoxon rank-sum test');
}

/**
 * Kruskal and Wallis's (1952) test of whether independent samples come from one distribution: an
 * analysis of variance of their ranks, corrected for ties and referred to a chi-squared distribution.
 *
 * @example
 * ```ts
 * const { statistic, pvalue } = await stats.kruskal([[1, 2, 4], [3, 5, 7], [6, 8, 9]]);
 * statistic; // 5.689
 * pvalue; // 0.0582
 * ```
 */
export async function kruskal<S extends Data, const O extends KruskalOptions = None>(
  samples: readonly S[],
  options?: Exactly<O, KruskalOptions>,
): Promise<TestResult<PerSlice<S, O>>> {
  const call = new Call('kruskal');
  const settings = readOptions(call, options, samplesSchema());
  const batch = independentBatch(call, nameSamples(call, samples, 2), settings);
  const pooled = pool(batch.samples);
  const ranks = new Midranks(pooled);
  const [{ size, spread }, groups] = await readGroupTotals(
    batch,
    { size: pooled.count, spread: ranks.spread() },
    batch.samples.map((sample) => ({
      count: sample.count,
      rankSum: exactSum(sample, ranks.of(sample.values), pooled.length),
    })),
  );

  const outcome = new Outcome(batch);
  for (let row = 0; row < batch.rows; row++) {
    let smallest = Infinity;
    let between = 0;
    for (const { count, rankSum } of groups) {
      smallest = Math.min(smallest, count[row]);
      between += (rankSum[row] - (count[row] * (size[row] + 1)) / 2) ** 2 / count[row];
    }
    if (hasEnough(call, smallest) && varies(call, spread[row])) {
      outcome.statistic[row] = ((size[row] - 1) * between) / spread[row];
      outcome.pvalue[row] = chdtrc(groups.length - 1, outcome.statistic[row]);
    }
  }
  return outcome.publish('Kruskal-Wallis test');
}
