import { columns, type Expr } from '#kernels/formula/expr.js';
import type { Batch } from '#core/batch.js';
import { Call } from '#core/call.js';
import { oneOf, readOptions } from '#core/options.js';
import { Progress, progressSchema, type ProgressOptions } from '#core/progress.js';
import type { Sample } from '#core/sample.js';
import { reductionSchema, type ReductionOptions } from '#core/slicing.js';
import type { Data, Exactly, None } from '#core/types.js';
import { Midranks } from '../../summary/formulas/ranks.js';
import { alternativeRule, type AlternativeOptions } from '../common/options.js';
import { hasEnough, Outcome, varies } from '../common/outcome.js';
import { normalPvalue } from '../common/pvalue.js';
import type { PerSlice, TestResult } from '../common/result.js';
import { inversionCount } from './exact/distributions.js';
import { ExactTests, methodRule, type RankTestMethod } from './exact/tests.js';
import { pairedBatch } from './pairs.js';
import {
  exactSum,
  readGroupTotals,
  type ExactSum,
  type GroupTotals,
  type Totals,
} from './totals.js';

export interface KendalltauOptions extends ReductionOptions, AlternativeOptions, ProgressOptions {
  /**
   * `'auto'`, the default, is exact if there are no ties and either at most 33 observations or at
   * most one pair out of step with the rest. `'exact'` throws if there are ties.
   */
  method?: RankTestMethod;
  /** How ties scale the statistic: Kendall's tau-`'b'`, the default, or Stuart's tau-`'c'`. */
  variant?: 'b' | 'c';
}

const MAX_EXACT = 33;

/** The groups are the values of `x`, those of `y`, and the points `(x, y)`. */
type PairCounts = GroupTotals<'count' | 'discordant' | 'xSpread' | 'ySpread', TieTotal>;
type TieTotal = 'lead' | 'leaders' | 'distinct';

/** Totals over the entries of each run of ties that come before its middle, from their `ranks`. */
function tieTotals(sorted: Sample, ranks: Expr): Record<TieTotal, Expr | ExactSum> {
  const lead = ranks.sub(columns(sorted.length).add(1));
  return {
    lead: exactSum(sorted, lead.atLeast(0), sorted.length),
    leaders: sorted.sum(lead.gt(0)),
    distinct: sorted.sum(lead.ge(0).and(lead.lt(1))),
  };
}

/** In a run of `t`, the leads add up to `⌊t² / 4⌋`, and `⌊t / 2⌋` entries have one. */
function tiedPairs({ lead, leaders }: Totals<TieTotal>, row: number): number {
  return 4 * lead[row] - leaders[row];
}

/** Counts pairs by the method of Knight (1966): in the order of `x`, and then `y`, count the inversions of `y`. */
function readPairs(batch: Batch): Promise<PairCounts> {
  const [x] = batch.samples;
  const y = x.with(batch.companions[0][0]);
  const byY = y.fill(NaN).argsort();
  const xByY = x.fill(NaN).take(byY);
  const thenByX = xByY.argsort();
  const xRanks = new Midranks(x, xByY.take(thenByX));
  const yRanks = new Midranks(y, y.fill(NaN).take(byY));
  const { sorted } = xRanks;

  const yLevels = yRanks.inOrder.take(thenByX).floor().sub(1);
  const previous = columns(x.length).sub(1);
  const rises = (values: Expr): Expr => values.gt(values.take(previous));
  // What does not count must not tie with the last point that does.
  const points = sorted.fill(1, rises(sorted.values).or(rises(yLevels))).cumsum();
  return readGroupTotals(
    batch,
    {
      count: x.count,
      discordant: exactSum(sorted, yLevels.inversions(), x.length),
      xSpread: xRanks.spread(),
      ySpread: yRanks.spread(),
    },
    [xRanks.inOrder, yRanks.inOrder, points.midranks()].map((ranks) => tieTotals(sorted, ranks)),
  );
}

/**
 * Kendall's tau, the excess of concordant over discordant pairs of observations as a share of all,
 * with a test of independence. It takes O(n log n) time. As in SciPy, `axis` is `null` by default.
 *
 * @example
 * ```ts
 * const { statistic, pvalue } = await stats.kendalltau([1, 2, 3, 4, 5], [1, 3, 2, 5, 4]);
 * statistic; // 0.6
 * pvalue; // 0.2333
 * ```
 */
export async function kendalltau<
  X extends Data,
  Y extends Data,
  const O extends KendalltauOptions = None,
>(
  x: X,
  y: Y,
  options?: Exactly<O, KendalltauOptions>,
): Promise<TestResult<PerSlice<X | Y, O, null>>> {
  const call = new Call('kendalltau');
  const { method, variant, alternative, ...settings } = readOptions(call, options, {
    ...reductionSchema(null),
    ...progressSchema(),
    method: methodRule(),
    variant: oneOf(['b', 'c']).or('b'),
    alternative: alternativeRule(),
  });
  const progress = new Progress(settings);
  const batch = pairedBatch(call, { x, y }, settings);
  const [{ count, discordant, xSpread, ySpread }, [inX, inY, inBoth]] = await readPairs(batch);

  const outcome = new Outcome(batch);
  const exact = new ExactTests(call, outcome.pvalue, (row) => inversionCount(count[row]));
  for (let row = 0; row < batch.rows; row++) {
    const n = count[row];
    const pairs = (n * (n - 1)) / 2;
    const xPairs = pairs - tiedPairs(inX, row);
    const yPairs = pairs - tiedPairs(inY, row);
    if (!hasEnough(call, n, 2) || !varies(call, xPairs * yPairs)) {
      continue;
    }
    const concordant = xPairs + yPairs - (pairs - tiedPairs(inBoth, row)) - discordant[row];
    const excess = concordant - discordant[row];
    const classes = Math.min(inX.distinct[row], inY.distinct[row]);
    const greatest =
      variant === 'b' ? Math.sqrt(xPairs * yPairs) : (n * n * (classes - 1)) / (2 * classes);
    outcome.statistic[row] = Math.max(-1, Math.min(1, excess / greatest));

    const tied = Math.min(xPairs, yPairs) < pairs;
    if (tied && method === 'exact') {
      throw call.error("method must be 'auto' or 'asymptotic', since the data have ties");
    }
    const quick = n <= MAX_EXACT || Math.min(concordant, discordant[row]) <= 1;
    if (method === 'exact' || (method === 'auto' && quick && !tied)) {
      exact.add(row, n, concordant);
    } else {
      // The variance over all pairings (Daniels, 1944), in terms that ties cannot make cancel.
      const triples = (4 * xSpread[row] - 2 * xPairs) * (4 * ySpread[row] - 2 * yPairs);
      const variance = (xPairs * yPairs) / pairs + (n > 2 ? triples / (2 * pairs * (n - 2)) : 0);
      outcome.pvalue[row] = normalPvalue(excess / Math.sqrt(variance), alternative);
    }
  }
  await exact.finish(alternative, progress);
  return outcome.publish("Kendall's tau");
}
