// The host's part of the t-tests: from moments to a result.
import { Call } from '#core/call.js';
import { publishHost } from '#core/evaluate.js';
import type { Shape } from '#core/shape.js';
import { readConfidenceLevel, type Alternative } from '../common/options.js';
import { studentPvalues } from '../common/pvalue.js';
import {
  toResult,
  type ConfidenceOptions,
  type Interval,
  type TestResult,
} from '../common/result.js';
import { pooledContrast, poolVariances, welchContrast, type Contrast } from './contrasts.js';
import { studentIntervals } from './intervals.js';
import { standardError, warnIfDegenerate, type Moments } from './moments.js';

export interface TtestResult<Value = number> extends TestResult<Value> {
  /** The degrees of freedom. */
  readonly df: Value;
  /** For the mean, or the difference of the means. It is one-sided if the alternative is. */
  confidenceInterval(options?: ConfidenceOptions): Interval<Value>;
}

interface Finish {
  readonly title: string;
  readonly shape: Shape;
  readonly alternative: Alternative;
  readonly count: Float64Array;
  /** What the interval is centred on, if not the difference. */
  readonly estimate?: Float64Array;
  /** In place of those from Student's distribution. */
  readonly pvalue?: Float64Array;
}

export function studentResult<Result>(call: Call, contrast: Contrast, finish: Finish): Result {
  const { difference, stderr, df } = contrast;
  const { title, shape, alternative, count, estimate = difference } = finish;
  const statistic = new Float64Array(df.length);
  for (let row = 0; row < df.length; row++) {
    statistic[row] = difference[row] / stderr[row];
  }
  const pvalue = finish.pvalue ?? studentPvalues(call, statistic, df, alternative);
  warnIfDegenerate(call, statistic, count);

  const wrap = (data: Float64Array): unknown => publishHost({ data, shape });
  function confidenceInterval(options: unknown): Interval<unknown> {
    const level = readConfidenceLevel(new Call(`${call.name}.confidenceInterval`), options);
    const { low, high } = studentIntervals(
      { difference: estimate, stderr, df },
      level,
      alternative,
    );
    return { low: wrap(low), high: wrap(high) };
  }
  const fields = { statistic: wrap(statistic), pvalue: wrap(pvalue), df: wrap(df) };
  return toResult(title, fields, { confidenceInterval });
}

/** The mean of one sample, less `reference`. */
export function oneSampleContrast(sample: Moments, reference: Float64Array): Contrast {
  const { count, origin, residual } = sample;
  const [difference, stderr, df] = [0, 1, 2].map(() => new Float64Array(count.length));
  for (let row = 0; row < count.length; row++) {
    difference[row] = origin[row] - reference[row] + residual[row];
    stderr[row] = standardError(sample, row);
    df[row] = count[row] > 0 ? count[row] - 1 : NaN;
  }
  return { difference, stderr, df };
}

export function twoSampleContrast([a, b]: readonly Moments[], equalVar: boolean): Contrast {
  return equalVar ? pooledContrast(a, b, poolVariances([a, b])) : welchContrast(a, b);
}

interface TwoSampleSettings extends Pick<Finish, 'alternative' | 'pvalue'> {
  readonly equalVar: boolean;
  readonly trim?: number;
}

export function twoSampleResult<Result>(
  call: Call,
  samples: readonly Moments[],
  shape: Shape,
  { equalVar, alternative, pvalue, trim = 0 }: TwoSampleSettings,
): Result {
  const title = `${equalVar ? 'Two-sample' : "Welch's"} t-test${trim > 0 ? ' of trimmed means' : ''}`;
  const finish = { title, shape, alternative, pvalue, count: samples[0].count };
  return studentResult(call, twoSampleContrast(samples, equalVar), finish);
}
