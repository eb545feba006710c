// Tests of whether several groups share a mean or a variance.
import type { Expr } from '#kernels/formula/expr.js';
import type { Batch } from '#core/batch.js';
import { Call } from '#core/call.js';
import { Centred } from '#core/centred.js';
import { boolean, number, oneOf, readOptions, type Rule } from '#core/options.js';
import type { Sample } from '#core/sample.js';
import type { Data, Exactly, None } from '#core/types.js';
import { chdtrc, fdtrc, log1pmx } from '../../../special/scalar/index.js';
import { medianOf, middleOf } from '../../summary/formulas/quantiles.js';
import type { SamplesOptions } from '../common/options.js';
import { toResult, wrapColumns, type PerSlice, type TestResult } from '../common/result.js';
import { independentBatch, nameSamples, samplesSchema } from '../common/samples.js';
import {
  meanDifference,
  pooledDeviation,
  pooledFreedom,
  readGroups,
  standardError,
  trimmed,
  warnIfDegenerate,
  type Moments,
} from './moments.js';

export interface FOnewayOptions extends SamplesOptions {
  /** Whether the populations share a variance, as by default. `false` gives Welch's analysis. */
  equalVar?: boolean;
}

export interface LeveneOptions extends SamplesOptions {
  /** What deviations are measured from; `'median'` by default. */
  center?: 'mean' | 'median' | 'trimmed';
  /** The proportion that the `'trimmed'` mean cuts from each end; 0.05 by default. */
  proportiontocut?: number;
}

export function centerSchema(): {
  center: Rule<'mean' | 'median' | 'trimmed'>;
  proportiontocut: Rule<number>;
} {
  return {
    center: oneOf(['mean', 'median', 'trimmed']).or('median'),
    proportiontocut: number(0, 0.5).or(0.05),
  };
}

type Outcome = Record<'statistic' | 'pvalue', Float64Array>;

/** Fills in one row of the outcome. */
type GroupTest = (groups: readonly Moments[], row: number, outcome: Outcome) => void;

async function testGroups<Result>(
  title: string,
  batch: Batch,
  samples: readonly Sample[],
  test: GroupTest,
): Promise<Result> {
  const groups = await readGroups(batch, samples);
  const outcome = { statistic: new Float64Array(batch.rows), pvalue: new Float64Array(batch.rows) };
  for (let row = 0; row < batch.rows; row++) {
    test(groups, row, outcome);
  }
  warnIfDegenerate(batch.call, outcome.statistic, groups[0].count);
  return toResult(title, wrapColumns(batch, outcome));
}

function fisherAnova(groups: readonly Moments[], row: number, outcome: Outcome): void {
  const df = pooledFreedom(groups, row);
  let grandMean = 0;
  for (const group of groups) {
    grandMean += (group.count[row] / (df + groups.length)) * meanDifference(group, groups[0], row);
  }
  const deviation = pooledDeviation(groups, row);
  let between = 0;
  for (const group of groups) {
    const distance = meanDifference(group, groups[0], row) - grandMean;
    between += distance === 0 ? 0 : group.count[row] * (distance / deviation) ** 2;
  }
  const statistic = between > 0 || deviation > 0 ? between / (groups.length - 1) : NaN;
  outcome.statistic[row] = statistic;
  outcome.pvalue[row] = fdtrc(groups.length - 1, df, statistic);
}

/** Welch (1951), who weights each mean by its precision. */
function welchAnova(groups: readonly Moments[], row: number, outcome: Outcome): void {
  const k = groups.length;
  const unit = pooledDeviation(groups, row);
  let totalWeight = 0;
  let weightedSum = 0;
  for (const group of groups) {
    const weight = (unit / standardError(group, row)) ** 2;
    totalWeight += weight;
    weightedSum += weight * (meanDifference(group, groups[0], row) / unit);
  }
  let between = 0;
  let imbalance = 0;
  for (const group of groups) {
    const error = standardError(group, row);
    const distance = meanDifference(group, groups[0], row) - (weightedSum / totalWeight) * unit;
    between += (distance / error) ** 2;
    imbalance += (1 - (unit / error) ** 2 / totalWeight) ** 2 / (group.count[row] - 1);
  }
  const df = (k * k - 1) / (3 * imbalance);
  const statistic = between / (k - 1) / (1 + (2 * (k - 2)) / (3 * df));
  // Groups that are all constant have no weights, but may still differ beyond doubt.
  const areApart = unit === 0 && groups.some((group) => meanDifference(group, groups[0], row));
  outcome.statistic[row] = areApart ? Infinity : statistic;
  outcome.pvalue[row] = fdtrc(k - 1, df, statistic);
}

function bartlettTest(groups: readonly Moments[], row: number, outcome: Outcome): void {
  const pooled = pooledDeviation(groups, row);
  let divergence = 0;
  let reciprocals = -1 / pooledFreedom(groups, row);
  for (const { count, spread } of groups) {
    const df = count[row] - 1;
    const ratio = (spread[row] / pooled) ** 2 * (count[row] / df);
    // The terms `ratio - 1` add up to zero, and with them no term of the sum is negative.
    divergence -= df * (ratio < 0.5 ? Math.log(ratio) - (ratio - 1) : log1pmx(ratio - 1));
    reciprocals += 1 / df;
  }
  const statistic = divergence / (1 + reciprocals / (3 * (groups.length - 1)));
  outcome.statistic[row] = statistic;
  outcome.pvalue[row] = chdtrc(groups.length - 1, statistic);
}

function deviationsFrom(center: LeveneOptions['center'], sample: Sample, proportion: number): Expr {
  if (center === 'median') {
    const origin = middleOf(sample);
    return sample.values.sub(origin).sub(medianOf(sample, origin));
  }
  const { origin, offset, scale } = new Centred(
    center === 'mean' ? sample : trimmed(sample, proportion),
  );
  return sample.values.sub(origin).sub(offset.mul(scale));
}

/**
 * One-way analysis of variance: tests whether two or more groups have the same mean, by the ratio of
 * the variance between them to that within them. Without `equalVar` it is the test of Welch (1951).
 *
 * @example
 * ```ts
 * const result = await stats.fOneway([[1, 2, 3], [2, 3, 4], [6, 7, 8]]);
 * result.statistic; // 21
 * ```
 */
export async function fOneway<S extends Data, const O extends FOnewayOptions = None>(
  samples: readonly S[],
  options?: Exactly<O, FOnewayOptions>,
): Promise<TestResult<PerSlice<S, O>>> {
  const call = new Call('fOneway');
  const settings = readOptions(call, options, { ...samplesSchema(), equalVar: boolean().or(true) });
  const batch = independentBatch(call, nameSamples(call, samples, 2), settings);
  return settings.equalVar
    ? testGroups('One-way ANOVA', batch, batch.samples, fisherAnova)
    : testGroups("Welch's ANOVA", batch, batch.samples, welchAnova);
}

/**
 * Tests whether two or more groups have the same variance, without assuming that they are normal: the
 * analysis of variance of `|x - center|` (Levene, 1960; Brown and Forsythe, 1974).
 *
 * @example
 * ```ts
 * const result = await stats.levene([[1, 2, 3, 4], [0, 10, 20, 30]]);
 * result.statistic; // 9.6238
 * ```
 */
export async function levene<S extends Data, const O extends LeveneOptions = None>(
  samples: readonly S[],
  options?: Exactly<O, LeveneOptions>,
): Promise<TestResult<PerSlice<S, O>>> {
  const call = new Call('levene');
  const { center, proportiontocut, ...settings } = readOptions(call, options, {
    ...samplesSchema(),
    ...centerSchema(),
  });
  const batch = independentBatch(call, nameSamples(call, samples, 2), settings);
  const distances = batch.samples.map((sample) =>
    sample.with(deviationsFrom(center, sample, proportiontocut).abs()),
  );
  return testGroups("Levene's test", batch, distances, fisherAnova);
}

/**
 * Tests whether two or more normal groups have the same variance, by the corrected likelihood ratio of
 * Bartlett (1937). `levene` is safer for data that may not be normal.
 *
 * @example
 * ```ts
 * const result = await stats.bartlett([[1, 2, 3, 4], [0, 10, 20, 30]]);
 * result.statistic; // 8.3283
 * ```
 */
export async function bartlett<S extends Data, const O extends SamplesOptions = None>(
  samples: readonly S[],
  options?: Exactly<O, SamplesOptions>,
): Promise<TestResult<PerSlice<S, O>>> {
  const call = new Call('bartlett');
  const settings = readOptions(call, options, samplesSchema());
  const batch = independentBatch(call, nameSamples(call, samples, 2), settings);
  return testGroups("Bartlett's test", batch, batch.samples, bartlettTest);
}
