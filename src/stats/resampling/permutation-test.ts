import { Call } from '#core/call.js';
import { LimitError } from '#core/errors.js';
import type { HostArray, Input } from '#core/input.js';
import { oneOf, readOptions } from '#core/options.js';
import type { Progress } from '#core/progress.js';
import { Random } from '#core/random.js';
import type { Exactly, None } from '#core/types.js';
import { toResult } from '../hypothesis/common/result.js';
import { Evaluator, rowAt } from './evaluator.js';
import {
  permutationCountRule,
  resamplingSchema,
  type ResamplingOptions,
  type ResamplingSettings,
} from './options.js';
import { permutations, type Exchange, type PermutationType } from './permutations.js';
import { forEachRow, lastAxisFirst, publishColumn } from './results.js';
import { readSamples, Slices, type Block } from './slices.js';
import { countTails, pvalueOf } from './ties.js';
import type {
  PerResampledSlice,
  ResampledStatistic,
  ResampledTestResult,
  SampleList,
} from './types.js';

export interface PermutationTestOptions extends ResamplingOptions {
  /** `'independent'` by default. With one sample, `'samples'` flips signs. */
  permutationType?: PermutationType;
  /** 9999 by default. If there are no more distinct permutations than this, the test is exact. */
  nResamples?: number;
}

/** The statistic of each slice, its values over the permutations, and its p-value. */
export async function permute(
  call: Call,
  inputs: Record<string, Input>,
  statistic: unknown,
  settings: ResamplingSettings & { exchange: Exchange; nResamples: number },
): Promise<Record<'observed' | 'pvalue' | 'distribution', HostArray>> {
  const { exchange: type, nResamples: limit, alternative } = settings;
  const samples = Object.keys(inputs).length;
  const evaluator = new Evaluator(call, statistic, settings);
  const slices = new Slices(call, inputs, settings, {
    paired: type !== 'independent',
    mirrored: type === 'samples' && samples === 1,
    least: 2,
  });

  async function test(
    block: Block,
    progress: Progress,
  ): Promise<Record<'observed' | 'pvalue' | 'distribution', HostArray>> {
    const random = new Random(settings.seed);
    const resamples = permutations(type, block.columns, { samples, limit, random });
    const { count, exact } = resamples;
    if (count >= 2 ** 31) {
      throw call.error('the permutations are too many to hold; lower nResamples', LimitError);
    }
    const observed = await evaluator.observe(block, samples);
    const distribution = await evaluator.resample(
      block,
      resamples,
      observed,
      progress.part(0, 0.95),
    );
    const pvalue = new Float64Array(observed.data.length);
    await forEachRow(progress.part(0.95, 1), pvalue.length, count, (row) => {
      const value = observed.data[row];
      const tails = countTails(rowAt(distribution, row), value, evaluator.epsilon);
      pvalue[row] = Number.isNaN(value) ? NaN : pvalueOf(tails, count, exact, alternative);
    });
    return { observed, distribution, pvalue: { data: pvalue, shape: observed.shape } };
  }

  const widths = { observed: 1, pvalue: 1, distribution: 0 };
  const columns = await slices.map(slices.progress, widths, test);
  await slices.progress.report(1);
  return columns;
}

/**
 * Tests any statistic against its values over permutations of the data. The p-value is the share of
 * those that are at least as extreme; a two-sided one is twice the smaller tail.
 *
 * The statistic is written as for {@link bootstrap}. `nResamples: Infinity` asks for an exact test.
 *
 * @example
 * ```ts
 * const samples = [[1, 2, 3], [4, 5, 6, 7]] as const;
 * const result = await stats.permutationTest(samples, stats.ttestInd, { alternative: 'less' });
 * result.nullDistribution.shape; // [35]
 * result.pvalue; // 0.02857
 * ```
 */
export async function permutationTest<
  S extends SampleList,
  const O extends PermutationTestOptions = None,
>(
  data: S,
  statistic: NoInfer<ResampledStatistic<S, O>>,
  options?: Exactly<O, PermutationTestOptions>,
): Promise<ResampledTestResult<PerResampledSlice<S, O>>> {
  const call = new Call('permutationTest');
  const { permutationType, ...settings } = readOptions(call, options, {
    ...resamplingSchema(),
    permutationType: oneOf(['independent', 'samples', 'pairings']).or('independent'),
    nResamples: permutationCountRule(),
  });
  const inputs = readSamples(call, data);
  if (permutationType === 'independent' && data.length < 2) {
    throw call.error("data must have at least 2 samples when permutationType is 'independent'");
  }
  const { observed, pvalue, distribution } = await permute(call, inputs, statistic, {
    ...settings,
    exchange: permutationType,
  });
  return toResult('Permutation test', {
    statistic: publishColumn(observed),
    pvalue: publishColumn(pvalue),
    nullDistribution: lastAxisFirst(call, distribution),
  });
}
