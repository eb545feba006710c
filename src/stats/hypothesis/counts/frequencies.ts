// Tests of observed frequencies against expected ones.
import { Batch, type BatchSettings } from '#core/batch.js';
import { Call } from '#core/call.js';
import { Centred } from '#core/centred.js';
import { boolean, number, optionalArray, readOptions, type Rule } from '#core/options.js';
import { reductionSchema, type ReductionOptions } from '#core/slicing.js';
import type { Data, Exactly, None, OptionOr } from '#core/types.js';
import { chdtrc } from '../../../special/scalar/index.js';
import { hasEnough, Outcome } from '../common/outcome.js';
import type { PerSlice, TestResult } from '../common/result.js';
import { divergenceTerms, lambdaRule, type DivergencePower } from './divergence.js';

export interface ExpectedFrequencyOptions extends ReductionOptions {
  /** The expected frequencies, broadcast with the observed ones; all equal by default. */
  fExp?: Data;
  /** Taken from the `k - 1` degrees of freedom of `k` categories; 0 by default. */
  ddof?: number;
}

export interface ChisquareOptions extends ExpectedFrequencyOptions {
  /** Throw unless the observed and expected frequencies have the same total. True by default. */
  sumCheck?: boolean;
}

export interface PowerDivergenceOptions extends ExpectedFrequencyOptions {
  /** 1, or `'pearson'`, by default. 0, or `'log-likelihood'`, gives the G-test. */
  lambda?: DivergencePower;
}

interface Settings extends BatchSettings {
  readonly fExp: unknown;
  readonly ddof: number;
  readonly sumCheck: boolean;
  readonly lambda: DivergencePower;
}

/** How far two totals may differ, relatively: the square root of the precision. */
const TOTALS_AGREE = { host: 1.5e-8, tensor: 3.5e-4 };

function frequencySchema(): ReturnType<typeof reductionSchema> & {
  fExp: Rule<unknown>;
  ddof: Rule<number>;
} {
  return { ...reductionSchema(), fExp: optionalArray(), ddof: number().or(0) };
}

async function testFrequencies(call: Call, fObs: unknown, settings: Settings): Promise<Outcome> {
  const { fExp = null, ddof, sumCheck, lambda } = settings;
  const batch = new Batch(call, [{ arrays: fExp === null ? { fObs } : { fObs, fExp } }], settings);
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

  const outcome = new Outcome(batch);
  for (let row = 0; row < batch.rows; row++) {
    if (hasEnough(call, count[row])) {
      const df = count[row] - 1 - ddof;
      outcome.statistic[row] = statistic[row];
      outcome.pvalue[row] = df > 0 ? chdtrc(df, statistic[row]) : NaN;
    }
  }
  return outcome;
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
): Promise<TestResult<PerSlice<X | OptionOr<O, 'fExp', never>, O>>> {
  const call = new Call('chisquare');
  const settings = readOptions(call, options, {
    ...frequencySchema(),
    sumCheck: boolean().or(true),
  });
  const outcome = await testFrequencies(call, fObs, { ...settings, lambda: 1 });
  return outcome.publish('Chi-squared test');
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
>(
  fObs: X,
  options?: Exactly<O, PowerDivergenceOptions>,
): Promise<TestResult<PerSlice<X | OptionOr<O, 'fExp', never>, O>>> {
  const call = new Call('powerDivergence');
  const settings = readOptions(call, options, { ...frequencySchema(), lambda: lambdaRule() });
  const outcome = await testFrequencies(call, fObs, { ...settings, sumCheck: true });
  return outcome.publish('Power divergence test');
}
