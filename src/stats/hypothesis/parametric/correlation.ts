import { Batch } from '#core/batch.js';
import { Call } from '#core/call.js';
import { publishHost } from '#core/evaluate.js';
import { readOptions } from '#core/options.js';
import { reductionSchema, type ReductionOptions } from '#core/slicing.js';
import type { Data, Exactly, None } from '#core/types.js';
import { ndtri } from '../../../special/scalar/index.js';
import {
  alternativeRule,
  readConfidenceLevel,
  type Alternative,
  type AlternativeOptions,
} from '../common/options.js';
import { studentPvalues } from '../common/pvalue.js';
import {
  resampledSchema,
  withResampledPvalues,
  type ResampledOptions,
} from '../common/resampled.js';
import {
  toResult,
  wrapColumns,
  type ConfidenceOptions,
  type Interval,
  type PerSlice,
  type TestResult,
} from '../common/result.js';
import { intervalsAround, tailBeyond } from './intervals.js';
import { fitLines, fitLinesWithIntercepts, type Lines } from './lines.js';

export interface PointbiserialrOptions extends ReductionOptions, AlternativeOptions {}

export interface PearsonOptions extends PointbiserialrOptions, ResampledOptions {}

export interface LinregressOptions extends ReductionOptions, AlternativeOptions {}

export interface PearsonResult<Value = number> extends TestResult<Value> {
  /** For the correlation, by Fisher's transformation. It is one-sided if the alternative is. */
  confidenceInterval(options?: ConfidenceOptions): Interval<Value>;
}

export interface LinregressResult<Value = number> {
  readonly slope: Value;
  readonly intercept: Value;
  /** Pearson's correlation. */
  readonly rvalue: Value;
  /** For the hypothesis that the slope is zero. */
  readonly pvalue: Value;
  /** The standard error of the slope. */
  readonly stderr: Value;
  readonly interceptStderr: Value;
  /** The name of the method and its fields. */
  toString(): string;
}

function pairedBatch(
  name: string,
  x: unknown,
  y: unknown,
  options: unknown,
): { batch: Batch; alternative: Alternative } {
  const call = new Call(name);
  const { alternative, ...settings } = readOptions(call, options, {
    ...reductionSchema(),
    alternative: alternativeRule(),
  });
  return {
    batch: new Batch(call, [{ arrays: { x, y }, matched: 'pairs' }], settings),
    alternative,
  };
}

/** `ofTwoPoints` gives the p-value where a line through both points leaves no degree of freedom. */
function correlationPvalues(
  call: Call,
  { count, r, unexplained }: Lines,
  alternative: Alternative,
  ofTwoPoints: (row: number) => number,
): Float64Array {
  const [t, df] = [new Float64Array(r.length), new Float64Array(r.length)];
  for (let row = 0; row < r.length; row++) {
    df[row] = count[row] - 2;
    t[row] = r[row] * Math.sqrt(df[row] / unexplained[row]);
  }
  const pvalues = studentPvalues(call, t, df, alternative);
  for (let row = 0; row < r.length; row++) {
    if (count[row] === 2) {
      pvalues[row] = ofTwoPoints(row);
    }
  }
  return pvalues;
}

function correlationFields(batch: Batch, lines: Lines, alternative: Alternative): object {
  const { r } = lines;
  const pvalue = correlationPvalues(batch.call, lines, alternative, (row) =>
    Number.isNaN(r[row]) ? NaN : 1,
  );
  return wrapColumns(batch, { statistic: r, pvalue });
}

function fisherIntervals(
  { count, r, unexplained }: Lines,
  level: number,
  alternative: Alternative,
): Interval<Float64Array> {
  const critical = -ndtri(tailBeyond(level, alternative));
  // atanh(r), from the 1 - r² that is known better than r is. Up to three points rule out nothing.
  const z = r.map((value, row) =>
    count[row] <= 3 ? 0 : Math.asinh(value / Math.sqrt(unexplained[row])),
  );
  const { low, high } = intervalsAround(z, alternative, (row) =>
    count[row] === 2 || count[row] === 3 ? Infinity : critical / Math.sqrt(count[row] - 3),
  );
  return { low: low.map(Math.tanh), high: high.map(Math.tanh) };
}

/**
 * Pearson's correlation `r`, with a test of whether it is zero in a normal population, by
 * `t = r √((n - 2) / (1 - r²))`. A pair is masked or omitted as a whole.
 *
 * @example
 * ```ts
 * const result = await stats.pearsonr([1, 2, 3, 4, 5], [2, 1, 4, 3, 5]);
 * result.statistic; // 0.8
 * result.confidenceInterval().high; // 0.9862
 * ```
 */
export async function pearsonr<
  X extends Data,
  Y extends Data,
  const O extends PearsonOptions = None,
>(x: X, y: Y, options?: Exactly<O, PearsonOptions>): Promise<PearsonResult<PerSlice<X | Y, O>>> {
  const call = new Call('pearsonr');
  const settings = readOptions(call, options, {
    ...reductionSchema(),
    ...resampledSchema(),
    alternative: alternativeRule(),
  });
  const { alternative } = settings;
  const batch = new Batch(call, [{ arrays: { x, y }, matched: 'pairs' }], settings);
  const { shape } = batch;
  const [lines, resampled] = await withResampledPvalues(batch, { x, y }, settings, {
    exchange: 'partners',
    read: fitLines,
    summarise: ({ r, count }) => ({ observed: r, counts: [count, count] }),
  });
  function confidenceInterval(intervalOptions: unknown): Interval<unknown> {
    const level = readConfidenceLevel(new Call('pearsonr.confidenceInterval'), intervalOptions);
    const { low, high } = fisherIntervals(lines, level, alternative);
    return { low: publishHost({ data: low, shape }), high: publishHost({ data: high, shape }) };
  }
  const fields = correlationFields(batch, lines, alternative);
  const pvalue = resampled && { pvalue: batch.wrap(resampled) };
  return toResult("Pearson's correlation", { ...fields, ...pvalue }, { confidenceInterval });
}

/**
 * The correlation of a variable `x` that has two values with a continuous `y`. It equals Pearson's.
 *
 * @example
 * ```ts
 * const result = await stats.pointbiserialr([false, false, true, true], [1, 2, 4, 5]);
 * result.statistic; // 0.9487
 * ```
 */
export async function pointbiserialr<
  X extends Data,
  Y extends Data,
  const O extends PointbiserialrOptions = None,
>(
  x: X,
  y: Y,
  options?: Exactly<O, PointbiserialrOptions>,
): Promise<TestResult<PerSlice<X | Y, O>>> {
  const { batch, alternative } = pairedBatch('pointbiserialr', x, y, options);
  const fields = correlationFields(batch, await fitLines(batch), alternative);
  return toResult('Point-biserial correlation', fields);
}

/**
 * The least-squares line `y = intercept + slope x`, with a t-test of whether its slope is zero.
 *
 * @example
 * ```ts
 * const line = await stats.linregress([1, 2, 3, 4, 5], [2, 1, 4, 3, 5]);
 * line.slope; // 0.8
 * line.intercept; // 0.6
 * ```
 */
export async function linregress<
  X extends Data,
  Y extends Data,
  const O extends LinregressOptions = None,
>(
  x: X,
  y: Y,
  options?: Exactly<O, LinregressOptions>,
): Promise<LinregressResult<PerSlice<X | Y, O>>> {
  const { batch, alternative } = pairedBatch('linregress', x, y, options);
  const lines = await fitLinesWithIntercepts(batch);
  const { count, slope, intercept, r, unexplained, meanX, spreadX, spreadY } = lines;
  const exactFit = (row: number, value: number): number => (Number.isNaN(slope[row]) ? NaN : value);
  const pvalue = correlationPvalues(batch.call, lines, alternative, (row) =>
    exactFit(row, Number(slope[row] === 0)),
  );
  const stderr = count.map((n, row) =>
    n === 2
      ? exactFit(row, 0)
      : (spreadY[row] / spreadX[row]) * Math.sqrt(unexplained[row] / (n - 2)),
  );
  const interceptStderr = stderr.map((error, row) => error * Math.hypot(spreadX[row], meanX[row]));
  const columns = { slope, intercept, rvalue: r, pvalue, stderr, interceptStderr };
  return toResult('Linear regression', wrapColumns(batch, columns));
}
