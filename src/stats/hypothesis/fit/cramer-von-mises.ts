import { columns, type Expr } from '#kernels/formula/expr.js';
import { Batch } from '#core/batch.js';
import { Call } from '#core/call.js';
import { readOptions } from '#core/options.js';
import { Progress, progressSchema, type ProgressOptions } from '#core/progress.js';
import type { Sample } from '#core/sample.js';
import { reductionSchema, type ReductionOptions } from '#core/slicing.js';
import type { Data, Exactly, None } from '#core/types.js';
import { hasEnough, Outcome } from '../common/outcome.js';
import type { PerSlice, TestResult } from '../common/result.js';
import { sliceBySlice } from '../common/steps.js';
import { cramerVonMisesSf } from './cramer-tail.js';
import { argsRule, readAtOrderStatistics, type Cdf, type CdfOptions } from './curves.js';
import { readNamedCdf } from './named.js';

export interface CramervonmisesOptions extends ReductionOptions, CdfOptions, ProgressOptions {}

function squaredGaps(ordered: Sample, n: Expr, [cdf]: Expr[]): { squares: Expr } {
  return { squares: ordered.sum(columns(ordered.length).add(0.5).div(n).sub(cdf).square()) };
}

/**
 * The Cramér-von Mises test of whether a sample comes from a continuous distribution that was not
 * fitted to it: `1 / (12 n) + Σ ((i - ½) / n - F(xᵢ))²` over the sorted values. It needs 2 of them.
 *
 * @example
 * ```ts
 * const { statistic } = await stats.cramervonmises([0.1, 0.2, 0.4], 'uniform');
 * statistic; // 0.31
 * ```
 */
export async function cramervonmises<X extends Data, const O extends CramervonmisesOptions = None>(
  rvs: X,
  cdf: string | Cdf,
  options?: Exactly<O, CramervonmisesOptions>,
): Promise<TestResult<PerSlice<X, O>>> {
  const call = new Call('cramervonmises');
  const { args, ...settings } = readOptions(call, options, {
    ...reductionSchema(),
    ...progressSchema(),
    args: argsRule(),
  });
  const progress = new Progress(settings);
  const batch = new Batch(call, [{ arrays: { rvs } }], settings);
  const [sample] = batch.samples;
  const { count, squares } = await readAtOrderStatistics(
    batch,
    { sorted: sample.sorted(), count: sample.count },
    [readNamedCdf(call, cdf, args)],
    progress.part(0, 0.5),
    squaredGaps,
  );

  const outcome = new Outcome(batch);
  await progress.part(0.5, 1).run(
    sliceBySlice(batch.rows, (row) => {
      if (hasEnough(call, count[row], 2)) {
        outcome.statistic[row] = squares[row] + 1 / (12 * count[row]);
        outcome.pvalue[row] = cramerVonMisesSf(outcome.statistic[row], count[row]);
      }
    }),
  );
  return outcome.publish('Cramér-von Mises test');
}
