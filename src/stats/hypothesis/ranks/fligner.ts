import { cached } from '#kernels/cached.js';
import { columns, lift, where, type Expr } from '#kernels/formula/expr.js';
import type { Batch } from '#core/batch.js';
import { Call } from '#core/call.js';
import { Centred } from '#core/centred.js';
import { concatAll } from '#core/columns.js';
import { evaluateNow } from '#core/evaluate.js';
import { readOptions } from '#core/options.js';
import { perRow } from '#core/per-row.js';
import type { Sample } from '#core/sample.js';
import { shrinkageFor } from '#core/scaling.js';
import { readSettled } from '#core/settle.js';
import type { Data, Exactly, None } from '#core/types.js';
import * as formulas from '../../../special/formulas.js';
import { chdtrc, ndtri } from '../../../special/scalar/index.js';
import { medianOf, middleOf } from '../../summary/formulas/quantiles.js';
import { Midranks } from '../../summary/formulas/ranks.js';
import { hasEnough, Outcome, varies } from '../common/outcome.js';
import type { PerSlice, TestResult } from '../common/result.js';
import { independentBatch, nameSamples, pool, samplesSchema } from '../common/samples.js';
import { centerSchema, type LeveneOptions } from '../parametric/anova.js';
import { trimmed } from '../parametric/moments.js';
import { readGroupTotals, type Totals } from './totals.js';

export type FlignerOptions = LeveneOptions;

type Centring = Required<Pick<FlignerOptions, 'center' | 'proportiontocut'>>;

/**
 * Rounding decides which distances are tied. Float64 subtracts the centre as SciPy does, while
 * float32 works from a middle value, so that a large offset makes no ties.
 */
function distances(batch: Batch, sample: Sample, { center, proportiontocut }: Centring): Sample {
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

/** Whether two distances lie so close that float32 may have tied them or swapped them. */
function hasCloseCall({ sorted }: Midranks, parts: readonly Sample[], center: string): Expr {
  const { values, length } = sorted;
  const gaps = values.sub(values.take(columns(length).sub(1)));
  const isClose = gaps.le(values.add(sorted.mean()).mul(2 ** -21)).and(columns(length).gt(0));
  // The two middle values of a sample are equally far from its median in any precision.
  const isEven = ({ count }: Sample): Expr => count.mul(0.5).floor().mul(2).eq(count);
  const certain = center === 'median' ? concatAll(parts.map(isEven)).sum() : 0;
  return sorted.sum(isClose).gt(certain);
}

/** The sums of squares of the scores, in all and between the samples. */
async function readScores(
  batch: Batch,
  settings: Centring,
): Promise<Totals<'smallest' | 'size' | 'between' | 'spread' | 'doubtful'>> {
  const greatest = batch.samples.map((sample) => sample.max(sample.values.abs()));
  const shrinkage = shrinkageFor(concatAll(greatest).max());
  const parts = batch.samples.map((sample) =>
    distances(batch, sample.with(sample.values.mul(shrinkage)), settings),
  );
  const pooled = pool(parts);
  const ranks = new Midranks(pooled);
  const { deviations } = new Centred(ranks.sorted.with(halfNormalScores(batch, ranks)));
  const [whole, groups] = await readGroupTotals(
    batch,
    {
      size: pooled.count,
      spread: where(pooled.any(pooled.values.isNaN()), NaN, ranks.sorted.sum(deviations.square())),
      doubtful: batch.path === 'tensor' ? hasCloseCall(ranks, parts, settings.center) : lift(0),
    },
    parts.map((part) => ({
      count: part.count,
      shift: part.sum(deviations.take(ranks.sorted.values.countBelow(part.values))),
    })),
  );
  const smallest = whole.size.map((_, row) =>
    groups.reduce((least, { count }) => Math.min(least, count[row]), Infinity),
  );
  const between = whole.size.map((size, row) => {
    let [squares, total] = [0, 0];
    for (const { count, shift } of groups) {
      squares += shift[row] ** 2 / count[row];
      total += shift[row];
    }
    // The total is what rounding has left of the mean score, which matters in a long slice.
    return Math.max(0, squares - total ** 2 / size);
  });
  return { ...whole, smallest, between };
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
  const { smallest, size, between, spread } = await readSettled(batch, (slices) =>
    readScores(slices, settings),
  );

  const outcome = new Outcome(batch);
  for (let row = 0; row < batch.rows; row++) {
    if (hasEnough(call, smallest[row]) && varies(call, spread[row])) {
      outcome.statistic[row] = ((size[row] - 1) * between[row]) / spread[row];
      outcome.pvalue[row] = chdtrc(batch.samples.length - 1, outcome.statistic[row]);
    }
  }
  return outcome.publish('Fligner-Killeen test');
}
