// Tests of whether two samples with the same centre are equally spread out.
import type { Expr } from '#kernels/formula/expr.js';
import { Call } from '#core/call.js';
import { readOptions } from '#core/options.js';
import { Progress, progressSchema, type ProgressOptions } from '#core/progress.js';
import type { Data, Exactly, None } from '#core/types.js';
import { Midranks, Ranking } from '../../summary/formulas/ranks.js';
import {
  alternativeRule,
  type AlternativeOptions,
  type SamplesOptions,
} from '../common/options.js';
import { hasEnough, Outcome, scoreSumDeviation, varies } from '../common/outcome.js';
import { normalPvalue } from '../common/pvalue.js';
import type { PerSlice, TestResult } from '../common/result.js';
import { independentBatch, pool, samplesSchema } from '../common/samples.js';
import { foldedRankSum } from './exact/distributions.js';
import { ExactTests } from './exact/tests.js';
import { exactSum, readTotals } from './totals.js';

export interface AnsariOptions extends SamplesOptions, AlternativeOptions, ProgressOptions {}

export interface MoodOptions extends SamplesOptions, AlternativeOptions {}

const MAX_EXACT = 54;
const REVERSED = { 'two-sided': 'two-sided', less: 'greater', greater: 'less' } as const;

/**
 * Ansari and Bradley's (1960) test of equal scale. The pooled values are ranked from both ends
 * inwards, and the statistic is the sum of the ranks of `x`, so it is small if `x` has the
 * `'greater'` scale. The p-value is exact if there are no ties and both samples have under 55 values.
 *
 * @example
 * ```ts
 * const { statistic, pvalue } = await stats.ansari([-9, -5, 6, 8], [-1, 0, 1, 2]);
 * statistic; // 6
 * pvalue; // 0.02857
 * ```
 */
export async function ansari<X extends Data, Y extends Data, const O extends AnsariOptions = None>(
  x: X,
  y: Y,
  options?: Exactly<O, AnsariOptions>,
): Promise<TestResult<PerSlice<X | Y, O>>> {
  const call = new Call('ansari');
  const { alternative, ...settings } = readOptions(call, options, {
    ...samplesSchema(),
    ...progressSchema(),
    alternative: alternativeRule(),
  });
  const progress = new Progress(settings);
  const batch = independentBatch(call, { x, y }, settings);
  const [first, second] = batch.samples;
  const pooled = pool(batch.samples);
  const ranks = new Midranks(pooled);
  const fold = (rank: Expr): Expr => rank.atMost(pooled.count.add(1).sub(rank));
  const { m, n, scoreSum, squares, tieTerm } = await readTotals(batch, {
    m: first.count,
    n: second.count,
    scoreSum: exactSum(first, fold(ranks.of(first.values)), pooled.length),
    squares: ranks.sorted.sum(fold(ranks.inOrder).square()),
    tieTerm: ranks.tieTerm(),
  });

  const outcome = new Outcome(batch);
  const exact = new ExactTests(call, outcome.pvalue, (row) => foldedRankSum(m[row], n[row]));
  for (let row = 0; row < batch.rows; row++) {
    if (!hasEnough(call, Math.min(m[row], n[row]))) {
      continue;
    }
    outcome.statistic[row] = scoreSum[row];
    if (tieTerm[row] === 0 && Math.max(m[row], n[row]) <= MAX_EXACT) {
      exact.add(row, m[row] * (MAX_EXACT + 1) + n[row], scoreSum[row]);
      continue;
    }
    const size = m[row] + n[row];
    const meanScore = Math.floor((size + 1) ** 2 / 4) / size;
    const deviation = scoreSumDeviation(m[row], n[row], squares[row] - size * meanScore ** 2);
    const z = (m[row] * meanScore - scoreSum[row]) / deviation;
    outcome.pvalue[row] = normalPvalue(z, alternative);
  }
  await exact.finish(REVERSED[alternative], progress);
  return outcome.publish('Ansari-Bradley test');
}

/**
 * Mood's (1954) test of equal scale: the sum over `x` of the squared distance of each rank from the
 * middle one, standardised and taken to be normal. Tied values share their scores (Mielke, 1967).
 *
 * @example
 * ```ts
 * const { statistic, pvalue } = await stats.mood([-9, -5, 6, 8], [-1, 0, 1, 2]);
 * statistic; // 2.309
 * pvalue; // 0.0209
 * ```
 */
export async function mood<X extends Data, Y extends Data, const O extends MoodOptions = None>(
  x: X,
  y: Y,
  options?: Exactly<O, MoodOptions>,
): Promise<TestResult<PerSlice<X | Y, O>>> {
  const call = new Call('mood');
  const { alternative, ...settings } = readOptions(call, options, {
    ...samplesSchema(),
    alternative: alternativeRule(),
  });
  const batch = independentBatch(call, { x, y }, settings);
  const [first, second] = batch.samples;
  const pooled = pool(batch.samples);
  const size = pooled.count;
  // Scores less their mean, in a unit that keeps the sum of their squares in range.
  function scoresOf(values: Expr): Expr {
    const { below, upTo, ties } = new Ranking(pooled, values);
    const twiceDistance = below.sub(size.sub(upTo));
    const untied = size.sub(ties).mul(size.add(ties));
    return twiceDistance.square().mul(3).sub(untied).div(size.square());
  }
  const [xScores, yScores] = [scoresOf(first.values), scoresOf(second.values)];
  const { m, n, xSum, ySum, spread } = await batch.read({
    m: first.count,
    n: second.count,
    xSum: first.sum(xScores),
    ySum: second.sum(yScores),
    spread: first.sum(xScores.square()).add(second.sum(yScores.square())),
  });

  const outcome = new Outcome(batch);
  for (let row = 0; row < batch.rows; row++) {
    if (hasEnough(call, Math.min(m[row], n[row])) && varies(call, spread[row])) {
      // The two sums are opposite, but for a rounding error that they share.
      const scoreSum = (n[row] * xSum[row] - m[row] * ySum[row]) / (m[row] + n[row]);
      outcome.statistic[row] = scoreSum / scoreSumDeviation(m[row], n[row], spread[row]);
      outcome.pvalue[row] = normalPvalue(outcome.statistic[row], alternative);
    }
  }
  return outcome.publish("Mood's test of scale");
}
