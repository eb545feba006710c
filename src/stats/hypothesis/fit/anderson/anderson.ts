import { cached } from '#kernels/cached.js';
import { columns, lift, where, type Expr } from '#kernels/formula/expr.js';
import { Batch } from '#core/batch.js';
import { Call } from '#core/call.js';
import { Centred } from '#core/centred.js';
import { NDArray } from '#core/ndarray.js';
import { either, oneOf, readOptions } from '#core/options.js';
import { Progress, progressSchema, type ProgressOptions } from '#core/progress.js';
import type { Sample } from '#core/sample.js';
import { reductionSchema, type ReductionOptions } from '#core/slicing.js';
import type { Data, Exactly, None } from '#core/types.js';
import type { MonteCarloMethod } from '../../../resampling/methods.js';
import type { RandomValues } from '../../../resampling/simulation.js';
import { hasEnough, Outcome } from '../../common/outcome.js';
import { isMonteCarlo, monteCarloRule } from '../../common/resampled.js';
import { wrapColumns, type PerSlice, type TestResult } from '../../common/result.js';
import { staged } from '../../common/stages.js';
import { curveOf, readAtOrderStatistics } from '../curves.js';
import { FAMILIES, type Family } from './families.js';
import { interpolatedPvalue } from './tables.js';

export interface AndersonOptions extends ReductionOptions, ProgressOptions {
  /** `'norm'` by default. `'gumbel'` and `'extreme1'` are `'gumbel_l'`. */
  dist?: keyof typeof FAMILIES;
  /**
   * By default the p-value is interpolated between the critical values, and so lies within their
   * levels. A `MonteCarloMethod` simulates it.
   */
  method?: 'interpolate' | MonteCarloMethod;
}

export interface AndersonResult<Value = number> extends TestResult<Value> {
  /** For each slice, along a new last axis, the statistic that each level rejects from. */
  readonly criticalValues: NDArray;
  /** In percent. */
  readonly significanceLevel: NDArray<1>;
  /** The fitted parameters. The shape `c` is NaN but for `'weibull_min'`. */
  readonly fitResult: { readonly params: Readonly<Record<'c' | 'loc' | 'scale', Value>> };
}

/**
 * The statistic less its least possible value: twice the sum of the divergences of each `F(xᵢ)` from
 * `(i - ½) / n`. These are small and positive, where the textbook terms sum to `n` and then cancel.
 */
function divergence(ordered: Sample, n: Expr, [logcdf, logsf]: Expr[]): { excess: Expr } {
  const position = columns(ordered.length).add(0.5);
  function side(share: Expr, logProbability: Expr): Expr {
    const logRatio = logProbability.sub(share.log());
    return ordered.sum(share.mul(logRatio.expm1().sub(logRatio)));
  }
  return {
    excess: side(position.div(n), logcdf)
      .add(side(n.sub(position).div(n), logsf))
      .mul(2),
  };
}

/** The statistic of `n` values that lie exactly at the quantiles `(i - ½) / n`. */
function leastStatistic(n: number): number {
  let sum = 0;
  for (let i = 0; i < n; i++) {
    const share = (i + 0.5) / n;
    sum -= 4 * share * Math.log(share) + 1;
  }
  return sum;
}

/** Fits the family to each slice, and measures how far the slice lies from its fit. */
function readFit(
  batch: Batch,
  family: Family,
  progress: Progress,
): Promise<Record<'count' | 'statistic' | 'c' | 'loc' | 'scale', Float64Array>> {
  const sign = family.mirrored ? -1 : 1;
  const sample = batch.samples[0].with(batch.samples[0].values.mul(sign));
  const centred = new Centred(sample);
  const mean = centred.mean();
  const unit = family.fromZero ? where(mean.gt(0), mean, NaN) : centred.std(1);
  const sorted = family.fromZero
    ? sample.sorted().div(unit)
    : centred.deviationsOf(sample.sorted()).div(centred.unitVariance(1).sqrt());
  const first = { count: sample.count, origin: family.fromZero ? lift(0) : mean, unit };

  return staged(batch, sorted, first, async (stage, { count, origin, unit }) => {
    const { standard, loc, scale, c } = await family.fit(stage, progress.part(0, 0.5));
    const { excess, count: usable } = await readAtOrderStatistics(
      stage,
      { sorted: standard, count: stage.samples[0].count },
      [curveOf(family.standard, 'logcdf'), curveOf(family.standard, 'logsf')],
      progress.part(0.5, 1),
      divergence,
    );
    const least = new Map<number, number>();
    return {
      count,
      statistic: count.map((n, row) =>
        n > 0 && usable[row] === n ? excess[row] + cached(least, n, () => leastStatistic(n)) : NaN,
      ),
      c: c ?? count.map(() => NaN),
      loc: loc.map((value, row) => sign * (origin[row] + value * unit[row])),
      scale: scale.map((value, row) => value * unit[row]),
    };
  });
}

/** Draws from a family. Only a Weibull shape `c`, and no location or scale, moves the statistic. */
function samplerOf({ standard, mirrored }: Family, c: number): RandomValues {
  const power = Number.isNaN(c) ? 1 : 1 / c;
  return (options) => {
    const { data, shape } = standard.rvs(options) as NDArray;
    return { data: data.map((value) => (mirrored ? -value : value ** power)), shape };
  };
}

/**
 * The Anderson-Darling test of whether a sample comes from a family of distributions, whose
 * parameters are fitted to it: `A² = -n - Σ (2i - 1) (log F(xᵢ) + log(1 - F(xₙ₊₁₋ᵢ))) / n`.
 *
 * @example
 * ```ts
 * const { statistic, criticalValues } = await stats.anderson([1, 2, 2, 3, 3, 4, 9, 20]);
 * statistic; // 1.095
 * criticalValues.get(2); // 0.666
 * ```
 */
export async function anderson<X extends Data, const O extends AndersonOptions = None>(
  x: X,
  options?: Exactly<O, AndersonOptions>,
): Promise<AndersonResult<PerSlice<X, O>>> {
  const call = new Call('anderson');
  const settings = readOptions(call, options, {
    ...reductionSchema(),
    ...progressSchema(),
    dist: oneOf(Object.keys(FAMILIES) as (keyof typeof FAMILIES)[]).or('norm'),
    method: either(oneOf(['interpolate']), monteCarloRule()).or('interpolate'),
  });
  const progress = new Progress(settings);
  const batch = new Batch(call, [{ arrays: { x } }], settings);
  const family = FAMILIES[settings.dist]();
  const { method } = settings;
  const fitShare = isMonteCarlo(method) ? 0 : 1;
  const { count, statistic, ...params } = await readFit(batch, family, progress.part(0, fitShare));

  const { levels } = family.table;
  const outcome = new Outcome(batch);
  const critical = new Float64Array(batch.rows * levels.length).fill(NaN);
  for (let row = 0; row < batch.rows; row++) {
    const n = count[row];
    if (!hasEnough(call, n)) {
      continue;
    }
    if (Number.isNaN(statistic[row])) {
      call.warn(`a slice has no ${settings.dist} fit, so its result is NaN`);
      continue;
    }
    const values = family.table.values(n, params.c[row]);
    critical.set(values, row * levels.length);
    outcome.statistic[row] = statistic[row];
    outcome.pvalue[row] = interpolatedPvalue(outcome.statistic[row], values, levels);
  }
  if (isMonteCarlo(method)) {
    const { c } = params;
    const test = {
      observed: statistic,
      counts: [count],
      alternative: 'greater' as const,
      statistic: async (draws: Batch) =>
        (await readFit(draws, family, progress.part(0, 0))).statistic,
      nullOf: (row: number) => ({ key: c[row], sampler: samplerOf(family, c[row]) }),
    };
    outcome.pvalue.set(await method.pvalues(call, test, progress));
  }
  await progress.report(1);
  return outcome.publish('Anderson-Darling test', {
    criticalValues: new NDArray(critical, [...batch.shape, levels.length]),
    significanceLevel: new NDArray(levels),
    fitResult: { params: wrapColumns(batch, params) },
  });
}
