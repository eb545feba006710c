import { columns, where, type Expr } from '#kernels/formula/expr.js';
import { Batch } from '#core/batch.js';
import { Call } from '#core/call.js';
import { oneOf, readOptions } from '#core/options.js';
import { Progress, progressSchema, type ProgressOptions } from '#core/progress.js';
import type { Sample } from '#core/sample.js';
import { reductionSchema, type ReductionOptions } from '#core/slicing.js';
import type { Data, Exactly, None } from '#core/types.js';
import { kolmogorov, smirnov } from '../../../../special/scalar/index.js';
import { kstwoSf } from '../../../distributions/continuous/kstwo-tails.js';
import { alternativeRule, type AlternativeOptions } from '../../common/options.js';
import { hasEnough } from '../../common/outcome.js';
import type { PerSlice } from '../../common/result.js';
import { sliceBySlice } from '../../common/steps.js';
import {
  argsRule,
  readAtOrderStatistics,
  readCdf,
  type Cdf,
  type CdfOptions,
  type Curve,
} from '../curves.js';
import { GapOutcome, type KstestResult } from './result.js';

export interface Ks1sampOptions
  extends ReductionOptions, AlternativeOptions, CdfOptions, ProgressOptions {
  /**
   * For a two-sided p-value: `'auto'`, the default, is `'exact'`; `'approx'` doubles the one-sided
   * value, and `'asymp'` is Kolmogorov's limit. A one-sided p-value is always exact.
   */
  method?: 'auto' | 'exact' | 'approx' | 'asymp';
}

/** Two passes of a shader need not round alike, so the search for the widest gap allows this much. */
const SLACK = { host: 0, tensor: 2 ** -22 };

function twoSidedPvalue(d: number, n: number, method: Ks1sampOptions['method']): number {
  if (method === 'approx') {
    return Math.min(1, 2 * smirnov(n, d));
  }
  return method === 'asymp' ? kolmogorov(d * Math.sqrt(n)) : kstwoSf(d, n);
}

/** `toCurve` gets the `args` option, and gives the hypothesised distribution function. */
export async function testOneSample<Result>(
  call: Call,
  arrays: Record<string, unknown>,
  toCurve: (args: readonly number[]) => Curve,
  options: unknown,
): Promise<Result> {
  const { alternative, method, args, ...settings } = readOptions(call, options, {
    ...reductionSchema(),
    ...progressSchema(),
    args: argsRule(),
    alternative: alternativeRule(),
    method: oneOf(['auto', 'exact', 'approx', 'asymp']).or('auto'),
  });
  const progress = new Progress(settings);
  const batch = new Batch(call, [{ arrays }], settings);
  const [sample] = batch.samples;

  function widestGap(
    ordered: Sample,
    n: Expr,
    [cdf]: Expr[],
  ): Record<'d' | 'location' | 'sign', Expr> {
    const before = columns(ordered.length);
    const [above, below] = [before.add(1).div(n).sub(cdf), cdf.sub(before.div(n))];
    const isAbove =
      alternative === 'two-sided'
        ? ordered.max(above).gt(ordered.max(below))
        : Number(alternative === 'greater');
    const d = where(isAbove, ordered.max(above), ordered.max(below));
    const isWidest = where(isAbove, above, below).ge(d.sub(SLACK[batch.path]));
    return {
      d: d.atLeast(0).atMost(1),
      location: ordered.keep(isWidest).min(),
      sign: where(isAbove, 1, -1),
    };
  }
  const slices = { sorted: sample.sorted(), count: sample.count };
  const { count, d, location, sign } = await readAtOrderStatistics(
    batch,
    slices,
    [toCurve(args)],
    progress.part(0, 0.5),
    widestGap,
  );

  const outcome = new GapOutcome(batch);
  function finish(row: number): void {
    if (hasEnough(call, count[row])) {
      outcome.statistic[row] = d[row];
      outcome.statisticLocation[row] = location[row];
      outcome.statisticSign[row] = sign[row];
      outcome.pvalue[row] =
        alternative === 'two-sided'
          ? twoSidedPvalue(d[row], count[row], method)
          : smirnov(count[row], d[row]);
    }
  }
  await progress
    .part(0.5, 1)
    .run(sliceBySlice(batch.rows, finish, Math.ceil(2000 / (sample.length + 1))));
  return outcome.publishGaps(batch, 'Kolmogorov-Smirnov test');
}

/**
 * The Kolmogorov-Smirnov test of whether a sample comes from a given continuous distribution. The
 * statistic is the widest gap between the two distribution functions; `'greater'` counts only gaps
 * where the sample's is the higher. To give the distribution by name, use `kstest`.
 *
 * @example
 * ```ts
 * const { statistic, pvalue } = await stats.ks1samp([0.1, 0.2, 0.4], stats.uniform());
 * statistic; // 0.6
 * pvalue; // 0.144
 * ```
 */
export async function ks1samp<X extends Data, const O extends Ks1sampOptions = None>(
  x: X,
  cdf: Cdf,
  options?: Exactly<O, Ks1sampOptions>,
): Promise<KstestResult<PerSlice<X, O>>> {
  const call = new Call('ks1samp');
  return testOneSample(call, { x }, (args) => readCdf(call, cdf, args), options);
}
