import { Call } from '#core/call.js';
import { pathOf } from '#core/evaluate.js';
import { toInput, type HostArray } from '#core/input.js';
import { NDArray } from '#core/ndarray.js';
import { readOptions } from '#core/options.js';
import type { Progress } from '#core/progress.js';
import { Random } from '#core/random.js';
import { sameShape, showShape, sizeOf } from '#core/shape.js';
import type { Data, Exactly, None } from '#core/types.js';
import { toResult } from '../hypothesis/common/result.js';
import { Evaluator, rowAt } from './evaluator.js';
import { monteCarloCountRule, resamplingSchema, type ResamplingOptions } from './options.js';
import { lengthsOf } from './resamples.js';
import { lastAxisFirst, publishColumn } from './results.js';
import { readSamplers, simulate, type NullSampler } from './simulation.js';
import { readSamples, Slices, type Block } from './slices.js';
import { pvalueOf, tailCounter } from './ties.js';
import type {
  PerResampledSlice,
  ResampledStatistic,
  ResampledTestResult,
  SampleList,
} from './types.js';

export type MonteCarloTestOptions = ResamplingOptions;

/**
 * Tests whether samples come from given distributions, by comparing any statistic with its values
 * on samples simulated from them. All the slices share one simulation.
 *
 * `rvs` is a frozen distribution or a function of `{ size, seed }`, and `data` is one sample; for
 * several samples, both are lists. The statistic is written as for {@link bootstrap}.
 *
 * @example
 * ```ts
 * const x = [4.1, 5.2, 3.9, 4.8, 5.5];
 * const options = { alternative: 'greater', nResamples: 999, seed: 1 } as const;
 * const { pvalue } = await stats.monteCarloTest(x, stats.norm(), stats.mean, options);
 * pvalue; // 0.001
 * ```
 */
export function monteCarloTest<A extends Data, const O extends MonteCarloTestOptions = None>(
  data: A,
  rvs: NullSampler,
  statistic: NoInfer<ResampledStatistic<[A], O>>,
  options?: Exactly<O, MonteCarloTestOptions>,
): Promise<ResampledTestResult<PerResampledSlice<[A], O>>>;
export function monteCarloTest<S extends SampleList, const O extends MonteCarloTestOptions = None>(
  data: S,
  rvs: readonly NullSampler[],
  statistic: NoInfer<ResampledStatistic<S, O>>,
  options?: Exactly<O, MonteCarloTestOptions>,
): Promise<ResampledTestResult<PerResampledSlice<S, O>>>;
export async function monteCarloTest(
  data: unknown,
  rvs: unknown,
  statistic: unknown,
  options?: unknown,
): Promise<unknown> {
  const call = new Call('monteCarloTest');
  const settings = readOptions(call, options, {
    ...resamplingSchema(),
    nResamples: monteCarloCountRule(),
  });
  const { nResamples: count, alternative } = settings;
  const several = Array.isArray(rvs);
  const samplers = readSamplers(call, rvs);
  const inputs = several ? readSamples(call, data) : { data: toInput(call, 'data', data) };
  if (samplers.length !== Object.keys(inputs).length) {
    throw call.error(
      `rvs must have one entry for each of the ${Object.keys(inputs).length} samples, ` +
        `but has ${samplers.length}`,
    );
  }
  const evaluator = new Evaluator(call, statistic, settings);
  const slices = new Slices(call, inputs, settings, {
    paired: false,
    least: 1,
    sameCounts: true,
  });
  let distribution: HostArray | undefined;

  async function test(
    block: Block,
    progress: Progress,
  ): Promise<Record<'observed' | 'pvalue', HostArray>> {
    const observed = await evaluator.observe(block);
    const leading = observed.shape.slice(0, -1 - block.shape.length);
    if (!sameShape(observed.shape, [...leading, ...block.shape, 1])) {
      throw call.error(`statistic must keep the axes ${showShape(block.shape)} of the slices`);
    }
    const supply = simulate(call, samplers, lengthsOf(block.columns), {
      path: pathOf([block.pool]),
      count,
      random: new Random(settings.seed),
    });
    const simulated = await evaluator.distribution(supply, leading, progress);
    const counters = Array.from({ length: sizeOf(leading) }, (_, row) =>
      tailCounter(rowAt(simulated, row), evaluator.epsilon),
    );
    const rows = sizeOf(block.shape);
    const pvalue = observed.data.map((value, i) => {
      const tails = counters[Math.floor(i / rows)](value);
      return Number.isNaN(value) ? NaN : pvalueOf(tails, count, false, alternative);
    });
    distribution = simulated;
    return { observed, pvalue: { data: pvalue, shape: observed.shape } };
  }

  const { observed, pvalue } = await slices.map(slices.progress, { observed: 1, pvalue: 1 }, test);
  await slices.progress.report(1);
  distribution ??= { data: new Float64Array(0), shape: [0] };
  const { data: values, shape } = lastAxisFirst(call, distribution);
  return toResult('Monte Carlo test', {
    statistic: publishColumn(observed),
    pvalue: publishColumn(pvalue),
    nullDistribution: new NDArray(values, [...shape, ...slices.batch.shape.map(() => 1)]),
  });
}
