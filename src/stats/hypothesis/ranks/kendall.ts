import { columns, type Expr } from '#kernels/formula/expr.js';
import type { Batch } from '#core/batch.js';
import { Call } from '#core/call.js';
import { oneOf, readOptions } from '#core/options.js';
import { Progress, progressSchema, type ProgressOptions } from '#core/progress.js';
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
import { exactSum, readGroupTotals, type GroupTotals } from './totals.js';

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

/** `unequal` and `unequalPoints` count the pairs that differ in one variable, and in either. */
type PairCounts = GroupTotals<
  'count' | 'discordant' | 'unequalPoints',
  'unequal' | 'distinct' | 'spread'
>;

/** Counts pairs by the method of Knight (1966): in the order of `x`, and then `y`, count the inversions of `y`. */
function readPairs(batch: Batch): Promise<PairCounts> {
  const [x] = batch.samples;
  const y = x.with(batch.companions[0][0]);
  const [xRanks, yRanks] = [new Midranks(x), new Midranks(y)];
  const { sorted } = xRanks;
  const position = columns(x.length);
  const lesserIn = (ascending: Expr): Expr => ascending.countBelow(ascending);

  const order = x.fill(NaN).take(y.fill(NaN).argsort()).argsort();
  const xLesser = lesserIn(sorted.values);
  const yLesser = lesserIn(yRanks.sorted.values).take(order);
  const isNewPoint = xLesser.eq(position).or(yLesser.gt(yLesser.take(position.sub(1))));
  return readGroupTotals(
    batch,
    {
      count: x.count,
      discordant: exactSum(sorted, yLesser.inversions(), x.length),
      unequalPoints: exactSum(sorted, lesserIn(isNewPoint.cumsum()), x.length),
    },
    [xRanks, yRanks].map((ranks) => {
      const lesser = lesserIn(ranks.sorted.values);
      return {
        unequal: exactSum(sorted, lesser, x.length),
        distinct: sorted.sum(lesser.eq(position)),
        spread: ranks.spread(),
      };
    }),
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
  const [{ count, discordant, unequalPoints }, [inX, inY]] = await readPairs(batch);

  const outcome = new Outcome(batch);
  const exact = new ExactTests(call, outcome.pvalue, (row) => inversionCount(count[row]));
  for (let row = 0; row < batch.rows; row++) {
    const n = count[row];
    const xPairs = inX.unequal[row];
    const yPairs = inY.unequal[row];
    if (!hasEnough(call, n, 2) || !varies(call, xPairs * yPairs)) {
      continue;
    }
    const pairs = (n * (n - 1)) / 2;
    const concordant = xPairs + yPairs - unequalPoints[row] - discordant[row];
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
      const triples = (4 * inX.spread[row] - 2 * xPairs) * (4 * inY.spread[row] - 2 * yPairs);
      const variance = (xPairs * yPairs) / pairs + (n > 2 ? triples / (2 * pairs * (n - 2)) : 0);
      outcome.pvalue[row] = normalPvalue(excess / Math.sqrt(variance), alternative);
    }
  }
  await exact.finish(alternative, progress);
  return outcome.publish("Kendall's tau");
}
