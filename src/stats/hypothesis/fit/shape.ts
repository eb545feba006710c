// Tests of normality from a sample's skewness and kurtosis.
import { Batch, type BatchSettings } from '#core/batch.js';
import { Call } from '#core/call.js';
import { excessKurtosisOf, skewnessOf } from '#core/moments.js';
import { readOptions } from '#core/options.js';
import { reductionSchema, type ReductionOptions } from '#core/slicing.js';
import type { Data, Exactly, None } from '#core/types.js';
import { alternativeRule, type AlternativeOptions } from '../common/options.js';
import { hasEnough, Outcome } from '../common/outcome.js';
import { normalPvalue } from '../common/pvalue.js';
import type { PerSlice, TestResult } from '../common/result.js';

export interface SkewtestOptions extends ReductionOptions, AlternativeOptions {}
export type KurtosistestOptions = SkewtestOptions;
export type NormaltestOptions = ReductionOptions;
export type JarqueBeraOptions = ReductionOptions;

interface ShapeTest {
  readonly title: string;
  readonly leastCount: number;
  statistic(n: number, skewness: number, excess: number): number;
  pvalue(statistic: number): number;
}

/** The skewness of `n` normal values as a standard normal one, by Johnson's unbounded curve. */
function skewnessScore(n: number, skewness: number): number {
  const variance = (6 * (n - 2)) / ((n + 1) * (n + 3));
  // The excess kurtosis of the skewness, reduced so that nothing cancels for large n.
  const excess = (36 * (n - 7) * (n * n + 2 * n - 5)) / ((n - 2) * (n + 5) * (n + 7) * (n + 9));
  const growth = excess / (1 + Math.sqrt(1 + excess / 2));
  return (
    Math.asinh(skewness * Math.sqrt(growth / (2 * variance))) / Math.sqrt(Math.log1p(growth) / 2)
  );
}

/** The kurtosis of `n` normal values as a standard normal one, by way of an inverse chi-squared curve. */
function kurtosisScore(n: number, excess: number): number {
  const variance = (24 * n * (n - 2) * (n - 3)) / ((n + 1) ** 2 * (n + 3) * (n + 5));
  const standard = (excess + 6 / (n + 1)) / Math.sqrt(variance);
  const skew =
    ((6 * (n * n - 5 * n + 2)) / ((n + 7) * (n + 9))) *
    Math.sqrt((6 * (n + 3) * (n + 5)) / (n * (n - 2) * (n - 3)));
  const df = 6 + (8 / skew) * (2 / skew + Math.sqrt(1 + 4 / (skew * skew)));
  const ratio = (1 - 2 / df) / (1 + standard * Math.sqrt(2 / (df - 4)));
  const spread = 2 / (9 * df);
  const z = (1 - spread - Math.cbrt(ratio)) / Math.sqrt(spread);
  // A kurtosis below the curve's support wraps round to the wrong tail.
  return ratio < 0 ? -z : z;
}

/** The upper tail of the chi-squared distribution with two degrees of freedom. */
function omnibusPvalue(statistic: number): number {
  return Math.exp(-statistic / 2);
}

async function testShape<Result>(
  call: Call,
  arrays: Record<string, unknown>,
  settings: BatchSettings,
  test: ShapeTest,
): Promise<Result> {
  const batch = new Batch(call, [{ arrays }], settings);
  const [sample] = batch.samples;
  const { count, skewness, excess } = await batch.read({
    count: sample.count,
    skewness: skewnessOf(sample),
    excess: excessKurtosisOf(sample),
  });
  const outcome = new Outcome(batch);
  for (let row = 0; row < batch.rows; row++) {
    if (hasEnough(call, count[row], test.leastCount)) {
      if (Number.isNaN(skewness[row])) {
        call.warn('a slice is constant or not finite, so its result is NaN');
      }
      outcome.statistic[row] = test.statistic(count[row], skewness[row], excess[row]);
      outcome.pvalue[row] = test.pvalue(outcome.statistic[row]);
    }
  }
  return outcome.publish(test.title);
}

/**
 * D'Agostino's (1970) test of whether a sample has the skewness of a normal one. The statistic is a
 * z-score, and needs 8 values.
 *
 * @example
 * ```ts
 * const { statistic } = await stats.skewtest([1, 2, 2, 3, 3, 4, 9, 20]);
 * statistic; // 2.782
 * ```
 */
export async function skewtest<X extends Data, const O extends SkewtestOptions = None>(
  a: X,
  options?: Exactly<O, SkewtestOptions>,
): Promise<TestResult<PerSlice<X, O>>> {
  const call = new Call('skewtest');
  const settings = readOptions(call, options, {
    ...reductionSchema(),
    alternative: alternativeRule(),
  });
  return testShape(call, { a }, settings, {
    title: 'Skewness test',
    leastCount: 8,
    statistic: skewnessScore,
    pvalue: (z) => normalPvalue(z, settings.alternative),
  });
}

/**
 * Anscombe and Glynn's (1983) test of whether a sample has the kurtosis of a normal one. The statistic
 * is a z-score. It needs 5 values, and is rough below 20.
 *
 * @example
 * ```ts
 * const { statistic } = await stats.kurtosistest([1, 2, 2, 3, 3, 4, 9, 20]);
 * statistic; // 2.326
 * ```
 */
export async function kurtosistest<X extends Data, const O extends KurtosistestOptions = None>(
  a: X,
  options?: Exactly<O, KurtosistestOptions>,
): Promise<TestResult<PerSlice<X, O>>> {
  const call = new Call('kurtosistest');
  const settings = readOptions(call, options, {
    ...reductionSchema(),
    alternative: alternativeRule(),
  });
  return testShape(call, { a }, settings, {
    title: 'Kurtosis test',
    leastCount: 5,
    statistic: (n, _, excess) => kurtosisScore(n, excess),
    pvalue: (z) => normalPvalue(z, settings.alternative),
  });
}

/**
 * D'Agostino and Pearson's (1973) test of whether a sample is normal: the sum of the squared
 * statistics of `skewtest` and `kurtosistest`. It needs 8 values.
 *
 * @example
 * ```ts
 * const { statistic } = await stats.normaltest([1, 2, 2, 3, 3, 4, 9, 20]);
 * statistic; // 13.147
 * ```
 */
export async function normaltest<X extends Data, const O extends NormaltestOptions = None>(
  a: X,
  options?: Exactly<O, NormaltestOptions>,
): Promise<TestResult<PerSlice<X, O>>> {
  const call = new Call('normaltest');
  return testShape(call, { a }, readOptions(call, options, reductionSchema()), {
    title: "D'Agostino-Pearson test",
    leastCount: 8,
    statistic: (n, skewness, excess) =>
      skewnessScore(n, skewness) ** 2 + kurtosisScore(n, excess) ** 2,
    pvalue: omnibusPvalue,
  });
}

/**
 * Jarque and Bera's (1980) test of whether a sample is normal: `n (S² + K² / 4) / 6` for skewness `S`
 * and excess kurtosis `K`. Its p-value suits thousands of values. The default `axis` is `null`.
 *
 * @example
 * ```ts
 * const { statistic } = await stats.jarqueBera([1, 2, 2, 3, 3, 4, 9, 20]);
 * statistic; // 4.738
 * ```
 */
export async function jarqueBera<X extends Data, const O extends JarqueBeraOptions = None>(
  x: X,
  options?: Exactly<O, JarqueBeraOptions>,
): Promise<TestResult<PerSlice<X, O, null>>> {
  const call = new Call('jarqueBera');
  return testShape(call, { x }, readOptions(call, options, reductionSchema(null)), {
    title: 'Jarque-Bera test',
    leastCount: 2,
    statistic: (n, skewness, excess) => (n * (skewness ** 2 + excess ** 2 / 4)) / 6,
    pvalue: omnibusPvalue,
  });
}
