import { where, type Expr } from '#kernels/formula/expr.js';
import { Batch } from '#core/batch.js';
import { Call } from '#core/call.js';
import { evaluateNow } from '#core/evaluate.js';
import { isTensor, toHostArray } from '#core/input.js';
import { finiteOrZero } from '#core/moments.js';
import { boolean, number, readOptions } from '#core/options.js';
import { toRows } from '#core/rearrange.js';
import type { Sample } from '#core/sample.js';
import { broadcastShapes, sizeOf } from '#core/shape.js';
import { reductionSchema, type ReductionOptions } from '#core/slicing.js';
import type { Data, Exactly, HostResult, None, RankOf } from '#core/types.js';
import {
  alternativeRule,
  type AlternativeOptions,
  type SamplesOptions,
} from '../common/options.js';
import {
  resampledSchema,
  withResampledPvalues,
  type ResampledOptions,
} from '../common/resampled.js';
import type { PerSlice } from '../common/result.js';
import { independentBatch, samplesSchema } from '../common/samples.js';
import { withoutTensors } from './host-arrays.js';
import { momentsOf, readMoments, trimmedMomentsOf, type Moments } from './moments.js';
import {
  oneSampleContrast,
  studentResult,
  twoSampleContrast,
  twoSampleResult,
  type TtestResult,
} from './student.js';

export interface TtestOptions extends ReductionOptions, AlternativeOptions {}

export interface TtestIndFromStatsOptions extends AlternativeOptions {
  /** Whether the populations share a variance, as by default. `false` gives Welch's test. */
  equalVar?: boolean;
}

export interface TtestIndOptions
  extends SamplesOptions, TtestIndFromStatsOptions, ResampledOptions {
  /** The proportion to cut from each end of each sample, below 0.5. Above 0 it gives Yuen's test. */
  trim?: number;
}

/**
 * `a - b - shift`, in the order that makes the first subtraction exact when the result is small.
 * A plain difference in float32 would round away the detail of one sample to the offset of the other.
 */
function shiftedDifference(a: Expr, b: Expr, shift: Expr): Expr {
  const difference = a.sub(b);
  const isExact = difference.abs().le(a.abs().atMost(b.abs()));
  const largerFirst = where(a.abs().ge(b.abs()), a.sub(shift).sub(b), a.sub(b.add(shift)));
  return where(isExact, difference.sub(shift), largerFirst);
}

/** The moments of the differences of pairs. */
function pairedMoments(batch: Batch, a: Sample, b: Expr): Moments<Expr> {
  const differences = a.with(a.values.sub(b));
  if (batch.path === 'host') {
    return momentsOf(differences);
  }
  const shift = finiteOrZero(differences.mean());
  const rest = momentsOf(a.with(shiftedDifference(a.values, b, shift)));
  return { ...rest, origin: shift, residual: rest.origin.add(rest.residual) };
}

/**
 * Tests whether the mean of a population is `popmean`, by `t = (mean - popmean) / (s / √n)`.
 * An array of `popmean` is broadcast against `a`, and has length 1 along `axis`.
 *
 * @example
 * ```ts
 * const result = await stats.ttest1samp([5.1, 4.9, 5.6, 5.8, 6.0], 5);
 * result.pvalue; // 0.08257
 * result.confidenceInterval().low; // 4.9016
 * ```
 */
export async function ttest1samp<
  A extends Data,
  M extends Data,
  const O extends TtestOptions = None,
>(a: A, popmean: M, options?: Exactly<O, TtestOptions>): Promise<TtestResult<PerSlice<A | M, O>>> {
  const call = new Call('ttest1samp');
  const { alternative, mask, ...settings } = readOptions(call, options, {
    ...reductionSchema(),
    alternative: alternativeRule(),
  });
  const batch = new Batch(call, [{ arrays: { a }, mask }, { arrays: { popmean } }], settings);
  const [sample, { values: expected, length }] = batch.samples;
  if (length !== 1) {
    throw call.error(`popmean must have length 1 along axis, but has length ${length}`);
  }
  // A popmean from the host keeps the digits that a trip to the device would drop.
  const [[moments], { reference }] = await Promise.all([
    readMoments(batch, [momentsOf(sample)]),
    isTensor(popmean)
      ? batch.read({ reference: expected })
      : { reference: evaluateNow(call, 'host', batch.rows, [expected])[0] },
  ]);
  return studentResult(call, oneSampleContrast(moments, reference), {
    title: 'One-sample t-test',
    shape: batch.shape,
    alternative,
    count: moments.count,
    estimate: moments.origin.map((origin, row) => origin + moments.residual[row]),
  });
}

/**
 * Tests whether two independent samples come from populations with the same mean: Student's test,
 * Welch's (1947) without `equalVar`, or Yuen's (1974) with `trim`.
 *
 * @example
 * ```ts
 * const result = await stats.ttestInd([5.1, 4.9, 5.6, 5.8], [4.1, 4.5, 4.4], { equalVar: false });
 * result.pvalue; // 0.0104
 * result.df; // 4.553
 * ```
 */
export async function ttestInd<
  A extends Data,
  B extends Data,
  const O extends TtestIndOptions = None,
>(a: A, b: B, options?: Exactly<O, TtestIndOptions>): Promise<TtestResult<PerSlice<A | B, O>>> {
  const call = new Call('ttestInd');
  const settings = readOptions(call, options, {
    ...samplesSchema(),
    ...resampledSchema(),
    alternative: alternativeRule(),
    equalVar: boolean().or(true),
    trim: number(0)
      .where('a number of at least 0 and below 0.5', (trim) => trim < 0.5)
      .or(0),
  });
  const { trim, equalVar } = settings;
  const batch = independentBatch(call, { a, b }, settings);
  const summary = (sample: Sample): Moments<Expr> =>
    trim > 0 ? trimmedMomentsOf(sample, trim) : momentsOf(sample);
  const [moments, pvalue] = await withResampledPvalues(batch, { a, b }, settings, {
    exchange: 'independent',
    read: (slices) => readMoments(slices, slices.samples.map(summary)),
    summarise(found) {
      const { difference, stderr } = twoSampleContrast(found, equalVar);
      const observed = difference.map((value, row) => value / stderr[row]);
      return { observed, counts: found.map(({ count }) => count) };
    },
  });
  return twoSampleResult(call, moments, batch.shape, { ...settings, pvalue: pvalue || undefined });
}

/**
 * Tests whether paired measurements have the same mean: the one-sample test of `a - b` against zero.
 * A pair is masked or omitted as a whole.
 *
 * @example
 * ```ts
 * const result = await stats.ttestRel([72, 80, 65, 91], [70, 75, 64, 85]);
 * result.statistic; // 2.9406
 * ```
 */
export async function ttestRel<A extends Data, B extends Data, const O extends TtestOptions = None>(
  a: A,
  b: B,
  options?: Exactly<O, TtestOptions>,
): Promise<TtestResult<PerSlice<A | B, O>>> {
  const call = new Call('ttestRel');
  const { alternative, ...settings } = readOptions(call, options, {
    ...reductionSchema(),
    alternative: alternativeRule(),
  });
  const batch = new Batch(call, [{ arrays: { a, b } }], settings);
  const [moments] = await readMoments(batch, [
    pairedMoments(batch, batch.samples[0], batch.companions[0][0]),
  ]);
  return studentResult(call, oneSampleContrast(moments, new Float64Array(batch.rows)), {
    title: 'Paired t-test',
    shape: batch.shape,
    alternative,
    count: moments.count,
  });
}

function fromSummary(mean: Float64Array, std: Float64Array, count: Float64Array): Moments {
  // One observation has no standard deviation, and adds nothing to a pooled one.
  const spread = count.map((n, row) => (n === 1 ? 0 : std[row] * Math.sqrt(1 - 1 / n)));
  return { count, origin: mean, residual: new Float64Array(count.length), spread };
}

/**
 * `ttestInd` from each sample's mean, standard deviation (with `ddof` 1) and size. The six arguments
 * are broadcast together.
 *
 * @example
 * ```ts
 * const result = await stats.ttestIndFromStats(15, 9.35, 13, 12, 6.24, 11);
 * result.pvalue; // 0.375
 * ```
 */
export async function ttestIndFromStats<
  M1 extends Data,
  S1 extends Data,
  N1 extends Data,
  M2 extends Data,
  S2 extends Data,
  N2 extends Data,
>(
  mean1: M1,
  std1: S1,
  nobs1: N1,
  mean2: M2,
  std2: S2,
  nobs2: N2,
  options?: TtestIndFromStatsOptions,
): Promise<TtestResult<HostResult<RankOf<M1 | S1 | N1 | M2 | S2 | N2>>>> {
  const call = new Call('ttestIndFromStats');
  const settings = readOptions(call, options, {
    alternative: alternativeRule(),
    equalVar: boolean().or(true),
  });
  return withoutTensors(call, { mean1, std1, nobs1, mean2, std2, nobs2 }, (args) => {
    const arrays = Object.entries(args).map(([name, value]) => ({
      name,
      ...toHostArray(call, name, value),
    }));
    const negative = arrays.find(
      ({ name, data }) => !name.startsWith('mean') && data.some((value) => value < 0),
    );
    if (negative) {
      throw call.error(`${negative.name} must not be negative`);
    }
    const shape = broadcastShapes(call, arrays);
    const entries = arrays.map((array) => toRows(array, shape, []));
    const [m1, s1, n1, m2, s2, n2] = evaluateNow(call, 'host', sizeOf(shape), entries);
    return twoSampleResult(
      call,
      [fromSummary(m1, s1, n1), fromSummary(m2, s2, n2)],
      shape,
      settings,
    );
  });
}
