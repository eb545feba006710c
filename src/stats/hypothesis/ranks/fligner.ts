import { cached } from '../../../../kernels/cached.js';
import { lift, type Expr } from '../../../../kernels/formula/expr.js';
import type { Batch } from '../../../core/batch.js';
import { Call } from '../../../core/call.js';
import { evaluateNow } from '../../../core/evaluate.js';
import { readOptions } from '../../../core/options.js';
import { perRow } from '../../../core/per-row.js';
import type { Sample } from '../../../core/sample.js';
import type { Data, Exactly, None } from '../../../core/types.js';
import * as formulas from '../../../special/formulas.js';
import { chdtrc, ndtri } from '../../../special/scalar/index.js';
import { Centred } from '../../summary/centred.js';
import { medianOf, middleOf } from '../../summary/formulas/quantiles.js';
import { Midranks } from '../../summary/formulas/ranks.js';
import { hasEnough, Outcome, varies } from '../common/outcome.js';
import type { PerSlice, TestResult } from '../common/result.js';
import { independentBatch, nameSamples, pool, samplesSchema } from '../common/samples.js';
import { centerSchema, type LeveneOptions } from '../parametric/anova.js';
import { trimmed } from '../parametric/moments.js';
import { readGroupTotals } from './totals.js';

export type FlignerOptions = LeveneOptions;

/**
 * Rounding decides which distances are tied. Float64 subtracts the centre as SciPy does, while
 * float32 works from a middle value, so that a large offset makes no ties.
 */
function distances(
  batch: Batch,
  sample: Sample,
  { center, proportiontocut }: Required<Pick<FlignerOptions, 'center' | 'proportiontocut'>>,
): Sample {
  const origin = batch.path === 'tensor' ? middleOf(sample) : lift(0);
  const averaged = center === 'trimmed' ? trimmed(sample, proportiontocut) : sample;
  const centre =
    center === 'median' ? medianOf(sample, origin) : averaged.mean(averaged.values.sub(origin));
  return sample.with(sample.values.sub(origin).sub(centre).abs());
}

/** For each sorted entry, the quantile of the half-normal distribution at `rank / (n + 1)`. */
function halfNormalScores(batch: Batch, ranks: Midranks): Expr {
  const { count, length } = ranks.sample;
  const upperTail = count.add(1).sub(ranks.inOrder).div(count.add(1).mul(2));
  if (batch.path === 'tensor' || batch.rows * length === 0) {
    return formulas.ndtri(upperTail).neg();
  }
  // That formula is only as accurate as float32. Slices of one size share their scores.
  const [inOrder, counts] = evaluateNow(batch.call, 'host', batch.rows, [ranks.inOrder, count]);
  const tables = new Map<number, Float64Array>();
  const scores = new Float64Array(inOrder.length);
  for (const [row, n] of counts.entries()) {
    const table = cached(tables, n, () => new Float64Array(2 * length + 1));
    for (let at = row * length; at < row * length + n; at++) {
      const rank = inOrder[at];
      scores[at] = table[2 * rank] ||= -ndtri((n + 1 - rank) / (2 * (n + 1)));
    }
  }
  return perRow(scores, length);
}

/**
 * The Fligner-Killeen test of whether independent samples have the same variance, in the form of
 * Conover, Johnson and Johnson (1981): it compares normal scores of the ranks of `|x - center|`.
 *
 * @example
 * ```ts
 * const { statistic } = await stats.fligner([[1, 2, 3, 4], [0, 10, 20, 30]]);
 * statistic; // 5.344
 * ```
 */
export async function fligner<S extends Data, const O extends FlignerOptions = None>(
  samples: readonly S[],
  options?: Exactly<O, FlignerOptions>,
): Promise<TestResult<PerSlice<S, O>>> {
  const call = new Call('fligner');
  const settings = readOptions(call, options, {
    ...samplesSchema(),
    ...centerSchema(),
  });
  const batch = independentBatch(call, nameSamples(call, samples, 2), settings);
  const parts = batch.samples.map((sample) => distances(batch, sample, settings));
  const pooled = pool(parts);
  const ranks = new Midranks(pooled);
  const { deviations } = new Centred(ranks.sorted.with(halfNormalScores(batch, ranks)));
  const [{ size, spread, undefinedDistances }, groups] = await readGroupTotals(
    batch,
    {
      size: pooled.count,
      spread: ranks.sorted.sum(deviations.square()),
      undefinedDistances: pooled.sum(pooled.values.isNaN()),
    },
    parts.map((part) => ({
      count: part.count,
      shift: part.sum(deviations.take(ranks.sorted.values.countBelow(part.values))),
    })),
  );

  const outcome = new Outcome(batch);
  for (let row = 0; row < batch.rows; row++) {
    let smallest = Infinity;
    let between = 0;
    let total = 0;
    for (const { count, shift } of groups) {
      smallest = Math.min(smallest, count[row]);
      between += shift[row] ** 2 / count[row];
      total += shift[row];
    }
    // The total is what rounding has left of the mean score, which matters in a long slice.
    between = Math.max(0, between - total ** 2 / size[row]);
    if (hasEnough(call, smallest) && undefinedDistances[row] === 0 && varies(call, spread[row])) {
      outcome.statistic[row] = ((size[row] - 1) * between) / spread[row];
      outcome.pvalue[row] = chdtrc(groups.length - 1, outcome.statistic[row]);
    }
  }
  return outcome.publish('Fligner-Killeen test');
}
