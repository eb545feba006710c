import { cached } from '#kernels/cached.js';
import { Call } from '#core/call.js';
import { NDArray } from '#core/ndarray.js';
import { optionalArray, readOptions } from '#core/options.js';
import { Progress, progressSchema, type ProgressOptions } from '#core/progress.js';
import type { Data, Exactly } from '#core/types.js';
import {
  alternativeRule,
  readConfidenceLevel,
  type AlternativeOptions,
  type SamplesOptions,
} from '../../common/options.js';
import {
  toResult,
  type ConfidenceOptions,
  type Interval,
  type PerSlice,
  type TestResult,
} from '../../common/result.js';
import { independentBatch, nameSamples, samplesSchema } from '../../common/samples.js';
import { pooledContrast, poolVariances } from '../contrasts.js';
import { readGroups, warnIfDegenerate, type Moments } from '../moments.js';
import { Family, stack, type PerComparison } from './family.js';
import { againstControl } from './normal-maximum.js';
import { StudentMaximum } from './student-maximum.js';

export interface DunnettOptions extends SamplesOptions, AlternativeOptions, ProgressOptions {
  /** The sample that each of the others is compared with. Its mask is the last of `masks`. */
  control: Data;
}

/** Each array has a first axis with an entry for each sample, and then the axes of the slices. */
export interface DunnettResult<Value = NDArray<1>> extends TestResult<Value> {
  /** The mean of each sample less that of the control. `statistic` is this over its standard error. */
  readonly difference: Value;
  /** For the differences, all at once. They are one-sided if the alternative is. */
  confidenceInterval(options?: ConfidenceOptions): Interval<Value>;
  /** A table of the comparisons, with 95% intervals. */
  toString(): string;
}

/** The law of each slice. Slices with the same sizes, in any order, share one. */
function lawsBySize(
  groups: readonly Moments[],
  control: Moments,
  twoSided: boolean,
): (row: number) => StudentMaximum {
  const bySizes = new Map<string, StudentMaximum>();
  const byRow = new Array<StudentMaximum | undefined>(control.count.length);
  function find(row: number): StudentMaximum {
    const sizes = groups.map(({ count }) => count[row]).sort((a, b) => a - b);
    const create = (): StudentMaximum =>
      new StudentMaximum(againstControl(sizes, control.count[row], twoSided));
    return cached(bySizes, `${sizes.join()} ${control.count[row]}`, create);
  }
  return (row) => (byRow[row] ??= find(row));
}

/**
 * Compares the mean of each sample with that of a control, and keeps the chance of any false discovery
 * among them at the chosen level (Dunnett, 1955). The groups are taken to be normal with one variance.
 * The p-values come from numerical integration, so they are the same in every run.
 *
 * @example
 * ```ts
 * const result = await stats.dunnett([[9.8, 8.8, 7.7, 9.4], [12.8, 9.7, 12.2, 9.2]], {
 *   control: [7.4, 8.5, 7.2, 8.2, 9.8],
 * });
 * result.difference; // [0.705, 2.755]
 * result.pvalue; // [0.6439, 0.0174]
 * ```
 */
export async function dunnett<S extends Data, const O extends DunnettOptions>(
  samples: readonly S[],
  options: Exactly<O, DunnettOptions>,
): Promise<DunnettResult<PerComparison<PerSlice<S | O['control'], O>>>> {
  const call = new Call('dunnett');
  const { control, alternative, ...settings } = readOptions(call, options, {
    ...samplesSchema(),
    ...progressSchema(),
    control: optionalArray(),
    alternative: alternativeRule(),
  });
  const progress = new Progress(settings);
  const batch = independentBatch(call, { ...nameSamples(call, samples, 1), control }, settings);
  const all = await readGroups(batch);
  const [groups, baseline] = [all.slice(0, -1), all[all.length - 1]];

  const pooled = poolVariances(all);
  const comparisons = groups.map((group, i) => ({
    label: `${i} - control`,
    ...pooledContrast(group, baseline, pooled),
  }));
  const family = new Family(
    comparisons,
    alternative,
    lawsBySize(groups, baseline, alternative === 'two-sided'),
  );
  await progress.run(family.findPvalues());
  family.statistics.forEach((statistic) => warnIfDegenerate(call, statistic, baseline.count));

  const { shape } = batch;
  const wrap = (columns: Float64Array[]): NDArray =>
    new NDArray(stack(columns), [groups.length, ...shape]);
  function confidenceInterval(intervalOptions: unknown): Interval<NDArray> {
    const level = readConfidenceLevel(new Call('dunnett.confidenceInterval'), intervalOptions);
    const intervals = family.intervals(level);
    return {
      low: wrap(intervals.map(({ low }) => low)),
      high: wrap(intervals.map(({ high }) => high)),
    };
  }
  const fields = {
    statistic: wrap(family.statistics),
    pvalue: wrap(family.pvalues),
    difference: wrap(comparisons.map(({ difference }) => difference)),
  };
  const title = "Dunnett's test";
  return toResult(title, fields, {
    compares: 'control',
    confidenceInterval,
    toString: () => family.table(title, shape),
  });
}
