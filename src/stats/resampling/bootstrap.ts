import { allocate } from '#kernels/storage.js';
import { Call } from '#core/call.js';
import { toHostArray, type HostArray } from '#core/input.js';
import { NDArray } from '#core/ndarray.js';
import { boolean, integer, nullable, oneOf, readOptions, Rule } from '#core/options.js';
import type { Progress } from '#core/progress.js';
import { sameShape, showShape, sizeOf } from '#core/shape.js';
import type { Exactly, HostData, None } from '#core/types.js';
import { confidenceLevelRule, type Alternative } from '../hypothesis/common/options.js';
import { toResult, type Interval } from '../hypothesis/common/result.js';
import { Evaluator, rowAt } from './evaluator.js';
import { columnsToDraw } from './gather.js';
import { accelerationOf, correctedLevels, quantileOfSorted, standardErrorOf } from './intervals.js';
import { DEFAULT_RESAMPLES, resamplingSchema, type ResamplingOptions } from './options.js';
import { leaveOneOut, withReplacement, type Columns } from './resamples.js';
import { forEachRow, publishColumn } from './results.js';
import { readSamples, Slices, type Block } from './slices.js';
import type { PerResampledSlice, ResampledStatistic, SampleList } from './types.js';

/** Quantiles as they are, reflected about the estimate, or bias-corrected and accelerated. */
export type BootstrapMethod = 'percentile' | 'basic' | 'BCa';

export interface BootstrapOptions extends ResamplingOptions {
  /** Draw the same places from every sample; false by default. */
  paired?: boolean;
  /** 0.95 by default. */
  confidenceLevel?: number;
  /** `'BCa'` by default. */
  method?: BootstrapMethod;
  /**
   * An earlier result for the same data and statistic, whose resamples are used as well. `nResamples`
   * may then be 0. With the earlier seed, the result is that of one longer call.
   */
  bootstrapResult?: { readonly bootstrapDistribution: HostData } | null;
}

export interface BootstrapResult<Value = number> {
  readonly confidenceInterval: Interval<Value>;
  /** The statistic of each resample, along the last axis. */
  readonly bootstrapDistribution: NDArray;
  /** The standard deviation of that distribution. */
  readonly standardError: Value;
  toString(): string;
}

type Estimates = Record<'observed' | 'acceleration' | 'distribution', HostArray>;

function earlierResultRule(): Rule<{ bootstrapDistribution: unknown }> {
  return new Rule(
    'a result of bootstrap',
    (value) => typeof value === 'object' && value !== null && 'bootstrapDistribution' in value,
  );
}

/** The acceleration of each value of the statistic, from leaving out one observation at a time. */
async function jackknife(
  evaluator: Evaluator,
  block: Block,
  columns: Columns,
  observed: HostArray,
  paired: boolean,
  progress: Progress,
): Promise<Float64Array> {
  const samples = [...columns.keys()];
  const rounds = paired ? [samples] : samples.map((sample) => [sample]);
  const values: HostArray[] = [];
  for (const [i, chosen] of rounds.entries()) {
    const part = progress.part(i / rounds.length, (i + 1) / rounds.length);
    values.push(await evaluator.resample(block, leaveOneOut(columns, chosen), observed, part));
  }
  return observed.data.map((_, row) => accelerationOf(values.map((array) => rowAt(array, row))));
}

function extend(call: Call, earlier: HostArray, later: HostArray): HostArray {
  const leading = later.shape.slice(0, -1);
  if (earlier.shape.length === 0 || !sameShape(earlier.shape.slice(0, -1), leading)) {
    throw call.error(
      `bootstrapResult must be for a statistic of shape ${showShape(leading)}, ` +
        `but its distribution has shape ${showShape(earlier.shape)}`,
    );
  }
  const kept = earlier.shape.at(-1)!;
  const shape = [...leading, kept + later.shape.at(-1)!];
  const joined = { data: call.guard(() => allocate('float64', sizeOf(shape))), shape };
  for (let row = 0; row < sizeOf(leading); row++) {
    rowAt(joined, row).set(rowAt(earlier, row));
    rowAt(joined, row).set(rowAt(later, row), kept);
  }
  return joined;
}

interface IntervalSettings {
  readonly method: BootstrapMethod;
  readonly alternative: Alternative;
  readonly confidenceLevel: number;
  readonly epsilon: number;
  /** The most observations that a slice has. */
  readonly size: number;
}

function summarise(
  estimates: Estimates,
  row: number,
  { method, alternative, confidenceLevel, epsilon, size }: IntervalSettings,
): Interval & { error: number } {
  const distribution = rowAt(estimates.distribution, row);
  const observed = estimates.observed.data[row];
  const error = standardErrorOf(distribution);
  const alpha = (1 - confidenceLevel) / (alternative === 'two-sided' ? 2 : 1);
  let levels = [alpha, 1 - alpha];
  if (method === 'BCa') {
    // One observation moves the statistic by about error / √size. Where rounding hides that, the
    // jackknife says nothing of the acceleration.
    const hidden = error > 0 && error / Math.sqrt(size) < epsilon * Math.abs(observed);
    const acceleration = hidden ? 0 : estimates.acceleration.data[row];
    levels = levels.map(correctedLevels(distribution, observed, acceleration, epsilon));
  }
  const sorted = distribution.slice().sort();
  const limits = levels.map((level) => quantileOfSorted(sorted, level));
  const [low, high] =
    method === 'basic' ? limits.map((limit) => 2 * observed - limit).reverse() : limits;
  return {
    low: alternative === 'less' ? -Infinity : low,
    high: alternative === 'greater' ? Infinity : high,
    error,
  };
}

/**
 * A confidence interval and a standard error for any statistic, from resampling with replacement
 * (Efron and Tibshirani, 1993). `data` is a list of samples, so one sample is `[x]`.
 *
 * The statistic is called as `statistic(a, b, …, { axis: -1 })` with many resamples at once: tensors
 * if the data has any, and otherwise `NDArray`s. It may be async, and may return a test's result, so
 * that `stats.median` and `stats.pearsonr` serve as they are.
 *
 * @example
 * ```ts
 * const x = [2.1, 3.4, 1.9, 5.6, 4.2, 3.3, 2.8, 7.1];
 * const { confidenceInterval, standardError } = await stats.bootstrap([x], stats.mean, { seed: 1 });
 * standardError; // 0.6
 * confidenceInterval.low < 3.8 && 3.8 < confidenceInterval.high; // true
 * ```
 */
export async function bootstrap<S extends SampleList, const O extends BootstrapOptions = None>(
  data: S,
  statistic: NoInfer<ResampledStatistic<S, O>>,
  options?: Exactly<O, BootstrapOptions>,
): Promise<BootstrapResult<PerResampledSlice<S, O>>> {
  const call = new Call('bootstrap');
  const settings = readOptions(call, options, {
    ...resamplingSchema(),
    nResamples: integer(0).or(DEFAULT_RESAMPLES),
    paired: boolean().or(false),
    confidenceLevel: confidenceLevelRule(),
    method: oneOf(['percentile', 'basic', 'BCa']).or('BCa'),
    bootstrapResult: nullable(earlierResultRule()).or(null),
  });
  const { nResamples: count, paired, method, seed, bootstrapResult } = settings;
  const earlier =
    bootstrapResult &&
    toHostArray(call, 'bootstrapDistribution', bootstrapResult.bootstrapDistribution);
  const skip = earlier?.shape.at(-1) ?? 0;
  if (count + skip === 0) {
    throw call.error('nResamples must be at least 1, unless bootstrapResult has resamples');
  }
  const evaluator = new Evaluator(call, statistic, settings);
  const slices = new Slices(call, readSamples(call, data), settings, { paired, least: 2 });
  const size = slices.batch.samples.reduce((sum, { length }) => sum + length, 0);

  async function estimate(block: Block, progress: Progress): Promise<Estimates> {
    const observed = await evaluator.observe(block);
    const share = method === 'BCa' ? count / (count + size) : 1;
    const columns = columnsToDraw(call, block);
    const resamples = withReplacement(columns, paired, { seed, skip, count });
    const drawing = progress.part(0, share);
    const distribution = await evaluator.resample(block, resamples, observed, drawing);
    const acceleration =
      method === 'BCa'
        ? await jackknife(evaluator, block, columns, observed, paired, progress.part(share, 1))
        : new Float64Array(observed.data.length);
    return { observed, distribution, acceleration: { data: acceleration, shape: observed.shape } };
  }

  const widths = { observed: 1, acceleration: 1, distribution: count };
  const estimates = await slices.map(slices.progress.part(0, 0.9), widths, estimate);
  if (earlier) {
    estimates.distribution = extend(call, earlier, estimates.distribution);
  }
  const { observed, distribution } = estimates;
  const [lows, highs, errors] = [0, 1, 2].map(() => new Float64Array(observed.data.length));
  const interval = { ...settings, size, epsilon: evaluator.epsilon };
  await forEachRow(slices.progress.part(0.9, 1), lows.length, count + skip, (row) => {
    const { low, high, error } = summarise(estimates, row, interval);
    [lows[row], highs[row], errors[row]] = [low, high, error];
    if (Number.isNaN(low) || Number.isNaN(high)) {
      call.warn(
        'an interval is NaN: the statistic is NaN, or varies too little for the BCa method',
      );
    }
  });
  const column = (values: Float64Array): number | NDArray =>
    publishColumn({ data: values, shape: observed.shape });
  return toResult('Bootstrap', {
    confidenceInterval: { low: column(lows), high: column(highs) },
    bootstrapDistribution: new NDArray(distribution.data, distribution.shape),
    standardError: column(errors),
  });
}
