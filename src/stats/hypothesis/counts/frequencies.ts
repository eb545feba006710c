// Tests of observed frequencies against expected ones.
import { Batch, type BatchSettings } from '#core/batch.js';
import { Call } from '#core/call.js';
import { Centred } from '#core/centred.js';
import { publishHost } from '#core/evaluate.js';
import { isTensor, toHostArray, type HostArray } from '#core/input.js';
import { boolean, number, optionalArray, readOptions, type Rule } from '#core/options.js';
import { rearrangeHost } from '#core/rearrange.js';
import { broadcastShapes, sameShape, type Shape } from '#core/shape.js';
import { reductionSchema, type ReductionOptions } from '#core/slicing.js';
import type { Data, Exactly, HostData, None, OptionOr, Together } from '#core/types.js';
import { chdtrc } from '../../../special/scalar/index.js';
import { hasEnough } from '../common/outcome.js';
import { toResult, type PerSlice, type TestResult } from '../common/result.js';
import { divergenceTerms, lambdaRule, type DivergencePower } from './divergence.js';

export interface ExpectedFrequencyOptions extends ReductionOptions {
  /** The expected frequencies, broadcast with the observed ones; all equal by default. */
  fExp?: Data;
  /**
   * Taken from the `k - 1` degrees of freedom of `k` categories; 0 by default. An array is broadcast
   * with the statistic, and gives a p-value for each entry.
   */
  ddof?: HostData;
}

export interface ChisquareOptions extends ExpectedFrequencyOptions {
  /** Throw unless the observed and expected frequencies have the same total. True by default. */
  sumCheck?: boolean;
}

export interface PowerDivergenceOptions extends ExpectedFrequencyOptions {
  /** 1, or `'pearson'`, by default. 0, or `'log-likelihood'`, gives the G-test. */
  lambda?: DivergencePower;
}

/** A test whose p-values have the shape of the statistic broadcast with `ddof`. */
export interface FrequencyResult<Statistic, Pvalue> extends Omit<TestResult<Statistic>, 'pvalue'> {
  readonly pvalue: Pvalue;
}

type ResultFor<Value, Ddof> = [Ddof] extends [number]
  ? TestResult<Value>
  : FrequencyResult<Value, Together<Value, Ddof>>;

type Tested<X, O> = ResultFor<PerSlice<X | OptionOr<O, 'fExp', never>, O>, OptionOr<O, 'ddof', 0>>;

interface Settings extends BatchSettings {
  readonly fExp: unknown;
  readonly ddof: unknown;
  readonly sumCheck: boolean;
  readonly lambda: DivergencePower;
}

/** How far two totals may differ, relatively: the square root of the precision. */
const TOTALS_AGREE = { host: 1.5e-8, tensor: 3.5e-4 };

function frequencySchema(): ReturnType<typeof reductionSchema> & {
  fExp: Rule<unknown>;
  ddof: Rule<unknown>;
} {
  return { ...reductionSchema(), fExp: optionalArray(), ddof: optionalArray().or(0) };
}

function readDdof(call: Call, given: unknown): HostArray {
  const ddof = toHostArray(call, 'ddof', given);
  const entries = ddof.shape.length === 0 && !isTensor(given) ? [given] : ddof.data;
  entries.forEach((entry: unknown) => number().read(call, 'ddof', entry));
  return ddof;
}

function stretch(array: HostArray, shape: Shape): Float64Array {
  return sameShape(array.shape, shape)
    ? array.data
    : rearrangeHost(array, shape, [...shape.keys()]).data;
}

async function testFrequencies<Result>(
  call: Call,
  title: string,
  fObs: unknown,
  settings: Settings,
): Promise<Result> {
  const { fExp = null, sumCheck, lambda } = settings;
  const ddof = readDdof(call, settings.ddof);
  const batch = new Batch(call, [{ arrays: fExp === null ? { fObs } : { fObs, fExp } }], settings);
  const shape = broadcastShapes(call, [
    { name: 'the statistic', shape: batch.shape },
    { name: 'ddof', shape: ddof.shape },
  ]);
  const [sample] = batch.samples;
  const given = batch.companions[0].at(0);
  const centred = new Centred(sample);
  const excess = given ? sample.values.sub(given) : centred.deviations.mul(centred.scale);
  if (given && sumCheck) {
    const allowed = sample.sum().atMost(sample.sum(given)).abs().mul(TOTALS_AGREE[batch.path]);
    batch.failIf(
      sample.sum(excess).abs().gt(allowed),
      'fObs and fExp must have the same total in each slice',
    );
  }
  const { count, statistic } = await batch.read({
    count: sample.count,
    statistic: sample.sum(divergenceTerms(sample.values, given ?? centred.mean(), excess, lambda)),
  });

  const tested = statistic.map((value, row) => (hasEnough(call, count[row]) ? value : NaN));
  const [statistics, counts] = [tested, count].map((data) =>
    stretch({ data, shape: batch.shape }, shape),
  );
  const pvalues = stretch(ddof, shape).map((lost, i) => {
    const df = counts[i] - 1 - lost;
    return df > 0 ? chdtrc(df, statistics[i]) : NaN;
  });
  return toResult(title, {
    statistic: batch.wrap(tested),
    pvalue: publishHost({ data: pvalues, shape }),
  });
}

/**
 * Pearson's test of whether counts have the expected frequencies: `Σ (observed - expected)² / expected`,
 * referred to a chi-squared distribution. It is unreliable where frequencies are below about 5.
 *
 * @example
 * ```ts
 * const { statistic, pvalue } = await stats.chisquare([30, 14, 16], { fExp: [30, 20, 10] });
 * statistic; // 5.4
 * pvalue; // 0.0672
 * ```
 */
export async function chisquare<X extends Data, const O extends ChisquareOptions = None>(
  fObs: X,
  options?: Exactly<O, ChisquareOptions>,
): Promise<Tested<X, O>> {
  const call = new Call('chisquare');
  const settings = readOptions(call, options, {
    ...frequencySchema(),
    sumCheck: boolean().or(true),
  });
  return testFrequencies(call, 'Chi-squared test', fObs, { ...settings, lambda: 1 });
}

/**
 * Cressie and Read's (1984) family of tests of whether counts have the expected frequencies:
 * `2 Σ observed ((observed / expected)^λ - 1) / (λ (λ + 1))`, referred to a chi-squared distribution.
 *
 * @example
 * ```ts
 * const { statistic } = await stats.powerDivergence([10, 30], { lambda: 'log-likelihood' });
 * statistic; // 10.465
 * ```
 */
export async function powerDivergence<
  X extends Data,
  const O extends PowerDivergenceOptions = None,
>(fObs: X, options?: Exactly<O, PowerDivergenceOptions>): Promise<Tested<X, O>> {
  const call = new Call('powerDivergence');
  const settings = readOptions(call, options, { ...frequencySchema(), lambda: lambdaRule() });
  return testFrequencies(call, 'Power divergence test', fObs, { ...settings, sumCheck: true });
}
