import { Call } from '#core/call.js';
import { NDArray } from '#core/ndarray.js';
import { boolean, readOptions } from '#core/options.js';
import { Progress, progressSchema, type ProgressOptions } from '#core/progress.js';
import type { Shape } from '#core/shape.js';
import type { Data, Exactly, None } from '#core/types.js';
import { readConfidenceLevel, type SamplesOptions } from '../../common/options.js';
import {
  toResult,
  type ConfidenceOptions,
  type Interval,
  type PerSlice,
  type TestResult,
} from '../../common/result.js';
import { independentBatch, nameSamples, samplesSchema } from '../../common/samples.js';
import { pooledContrast, poolVariances, welchContrast } from '../contrasts.js';
import { readGroups, warnIfDegenerate, type Moments } from '../moments.js';
import { Family, stack, type PerComparison } from './family.js';
import { allPairs } from './normal-maximum.js';
import { StudentMaximum } from './student-maximum.js';

export interface TukeyHsdOptions extends SamplesOptions, ProgressOptions {
  /** Whether the populations share a variance, as by default. `false` gives the Games-Howell test. */
  equalVar?: boolean;
}

/**
 * Each array has two axes with an entry for each sample, and then the axes of the slices.
 * `statistic` at `[i, j]` is the mean of sample `i` less that of sample `j`.
 */
export interface TukeyHsdResult<Value = NDArray<2>> extends TestResult<Value> {
  /** For the differences, all at once. */
  confidenceInterval(options?: ConfidenceOptions): Interval<Value>;
  /** A table of the pairs, with 95% intervals. */
  toString(): string;
}

type Pair = readonly [i: number, j: number];

/** The upper triangle, with its diagonal. */
function pairsOf(k: number): Pair[] {
  return Array.from({ length: k }, (_, i) =>
    Array.from({ length: k - i }, (_, j): Pair => [i, i + j]),
  ).flat();
}

/** A square of columns, from those of the pairs and those of the pairs reversed. */
function toSquare(k: number, shape: Shape, upper: Float64Array[], lower: Float64Array[]): NDArray {
  const columns = new Array<Float64Array>(k * k);
  pairsOf(k).forEach(([i, j], at) => {
    columns[j * k + i] = lower[at];
    columns[i * k + j] = upper[at];
  });
  return new NDArray(stack(columns), [k, k, ...shape]);
}

function negated(columns: Float64Array[]): Float64Array[] {
  return columns.map((column) => column.map((value) => 0 - value));
}

/** The test needs two observations of every group, so a slice with fewer has no means to compare. */
function blankShortSlices(groups: readonly Moments[]): void {
  for (let row = 0; row < groups[0].count.length; row++) {
    if (groups.some(({ count }) => count[row] < 2)) {
      groups.forEach(({ origin }) => (origin[row] = NaN));
    }
  }
}

/**
 * Compares the means of every pair of normal samples, and keeps the chance of any false discovery among
 * them at the chosen level, by the studentized range (Tukey, 1949; Kramer, 1956). Without `equalVar` it
 * is the test of Games and Howell (1976).
 *
 * @example
 * ```ts
 * const result = await stats.tukeyHsd([[1, 2, 3], [2, 3, 4], [6, 7, 8]]);
 * result.statistic.get(2, 0); // 5
 * result.pvalue.get(2, 0); // 0.0021
 * ```
 */
export async function tukeyHsd<S extends Data, const O extends TukeyHsdOptions = None>(
  samples: readonly S[],
  options?: Exactly<O, TukeyHsdOptions>,
): Promise<TukeyHsdResult<PerComparison<PerComparison<PerSlice<S, O>>>>> {
  const call = new Call('tukeyHsd');
  const { equalVar, ...settings } = readOptions(call, options, {
    ...samplesSchema(),
    ...progressSchema(),
    equalVar: boolean().or(true),
  });
  const progress = new Progress(settings);
  const batch = independentBatch(call, nameSamples(call, samples, 2), settings);
  const groups = await readGroups(batch);
  blankShortSlices(groups);

  const k = groups.length;
  const pairs = pairsOf(k);
  const pooled = equalVar ? poolVariances(groups) : undefined;
  const comparisons = pairs.map(([i, j]) => ({
    label: `${i} - ${j}`,
    ...(pooled
      ? pooledContrast(groups[i], groups[j], pooled)
      : welchContrast(groups[i], groups[j])),
  }));
  const law = new StudentMaximum(allPairs(k));
  const family = new Family(comparisons, 'two-sided', () => law);
  await progress.run(family.findPvalues());
  family.statistics.forEach((statistic) => warnIfDegenerate(call, statistic, groups[0].count));

  const { shape } = batch;
  function confidenceInterval(intervalOptions: unknown): Interval<NDArray> {
    const level = readConfidenceLevel(new Call('tukeyHsd.confidenceInterval'), intervalOptions);
    const intervals = family.intervals(level);
    const [lows, highs] = [intervals.map(({ low }) => low), intervals.map(({ high }) => high)];
    return {
      low: toSquare(k, shape, lows, negated(highs)),
      high: toSquare(k, shape, highs, negated(lows)),
    };
  }
  const differences = comparisons.map(({ difference }) => difference);
  const fields = {
    statistic: toSquare(k, shape, differences, negated(differences)),
    pvalue: toSquare(k, shape, family.pvalues, family.pvalues),
  };
  const title = equalVar ? "Tukey's HSD test" : 'Games-Howell test';
  const toString = (): string => family.table(title, shape, (at) => pairs[at][0] !== pairs[at][1]);
  return toResult(title, fields, { compares: 'pairs', confidenceInterval, toString });
}
