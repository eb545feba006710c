import { cached } from '#kernels/cached.js';
import { Batch } from '#core/batch.js';
import { Call } from '#core/call.js';
import { toInput, type HostArray } from '#core/input.js';
import { optionalArray, readOptions } from '#core/options.js';
import type { Progress } from '#core/progress.js';
import { Random } from '#core/random.js';
import { norm } from '../distributions/continuous/normal.js';
import type { Alternative } from '../hypothesis/common/options.js';
import { Evaluator } from './evaluator.js';
import {
  monteCarloCountRule,
  permutationCountRule,
  resamplingSchema,
  type ResamplingOptions,
  type ResamplingSettings,
} from './options.js';
import { permute } from './permutation-test.js';
import type { Exchange } from './permutations.js';
import { METHOD_KIND, type BatchStatistic } from './protocol.js';
import { readSamplers, simulate, type NullSampler, type RandomValues } from './simulation.js';
import { pvalueOf, tailCounter } from './ties.js';

export type PermutationMethodOptions = Pick<ResamplingOptions, 'nResamples' | 'batch' | 'seed'>;

export interface MonteCarloMethodOptions extends PermutationMethodOptions {
  /** What to draw every sample from, or a list with an entry for each; normal by default. */
  rvs?: NullSampler | readonly NullSampler[];
}

/** The settings of a test that its permutations follow. */
export type PermutedSettings = Pick<
  ResamplingSettings,
  'axis' | 'nanPolicy' | 'mask' | 'alternative'
> &
  Partial<Pick<ResamplingSettings, 'masks' | 'signal' | 'onProgress'>>;

/** A test's statistic as the resampling functions call one. */
function vectorise(
  call: Call,
  statistic: BatchStatistic,
  paired: boolean,
): (...args: unknown[]) => Promise<HostArray> {
  return async (...args) => {
    const arrays = args.slice(0, -1).map((sample, i) => ({ [`samples[${i}]`]: sample }));
    const groups = paired ? [Object.assign({}, ...arrays) as Record<string, unknown>] : arrays;
    const batch = new Batch(
      call,
      groups.map((group) => ({ arrays: group })),
      { axis: -1, nanPolicy: 'propagate' },
    );
    return { data: await statistic(batch), shape: batch.shape };
  };
}

/**
 * As the `method` of a test, takes the p-value from permutations of the data, as
 * {@link permutationTest} does. The test is exact if there are at most `nResamples` of them.
 *
 * @example
 * ```ts
 * const method = new stats.PermutationMethod({ nResamples: 999, seed: 1 });
 * const { pvalue } = await stats.ttestInd([1, 2, 3], [4, 5, 6, 7], { method });
 * pvalue; // 0.05714
 * ```
 */
export class PermutationMethod {
  readonly nResamples: number;
  readonly batch: number | null;
  readonly seed: number | undefined;
  /** Tells the two methods apart in types. */
  declare private readonly permutes: true;

  constructor(options?: PermutationMethodOptions) {
    const { batch, seed } = resamplingSchema();
    const schema = { nResamples: permutationCountRule(), batch, seed };
    const settings = readOptions(new Call('PermutationMethod'), options, schema);
    this.nResamples = settings.nResamples;
    this.batch = settings.batch;
    this.seed = settings.seed;
  }

  /** @internal */
  get [METHOD_KIND](): string {
    return 'permutation';
  }

  /** @internal The p-value of each slice. The input is used before this returns. */
  async pvalues(
    call: Call,
    samples: Record<string, unknown>,
    { statistic, exchange }: { statistic: BatchStatistic; exchange: Exchange },
    settings: PermutedSettings,
  ): Promise<Float64Array> {
    const inputs = Object.entries(samples).map(
      ([name, x]) => [name, toInput(call, name, x)] as const,
    );
    const { nResamples, batch, seed } = this;
    const { pvalue } = await permute(
      call,
      Object.fromEntries(inputs),
      vectorise(call, statistic, exchange !== 'independent'),
      {
        ...readOptions(call, {}, resamplingSchema()),
        ...settings,
        nResamples,
        batch,
        seed,
        exchange,
      },
    );
    return pvalue.data;
  }
}

/** What a test has found, and how its statistic behaves under the null hypothesis. */
interface Simulated {
  readonly observed: Float64Array;
  /** For each sample, its size in each slice. */
  readonly counts: readonly Float64Array[];
  readonly statistic: BatchStatistic;
  readonly paired?: boolean;
  readonly alternative: Alternative;
  /** The null distribution of a slice, under a key that slices with the same one share. */
  readonly nullOf?: (row: number) => { key: number; sampler: RandomValues };
}

/**
 * As the `method` of a test, takes the p-value from samples that are drawn under the null
 * hypothesis, as {@link monteCarloTest} does. Slices of the same sizes share one simulation.
 *
 * @example
 * ```ts
 * const method = new stats.MonteCarloMethod({ nResamples: 999, seed: 1 });
 * const { pvalue } = await stats.anderson([1, 2, 2, 3, 3, 4, 9, 200], { method });
 * pvalue; // 0.001
 * ```
 */
export class MonteCarloMethod {
  readonly nResamples: number;
  readonly batch: number | null;
  readonly seed: number | undefined;
  readonly rvs: readonly RandomValues[] | undefined;

  constructor(options?: MonteCarloMethodOptions) {
    const call = new Call('MonteCarloMethod');
    const { batch, seed } = resamplingSchema();
    const schema = { nResamples: monteCarloCountRule(), batch, seed, rvs: optionalArray() };
    const settings = readOptions(call, options, schema);
    this.nResamples = settings.nResamples;
    this.batch = settings.batch;
    this.seed = settings.seed;
    const { rvs = null } = settings;
    this.rvs = rvs === null ? undefined : readSamplers(call, rvs);
  }

  /** @internal */
  get [METHOD_KIND](): string {
    return 'monte-carlo';
  }

  /** @internal The p-value of each slice, from simulations on the host. */
  async pvalues(call: Call, test: Simulated, progress: Progress): Promise<Float64Array> {
    const { observed, counts, alternative, nullOf } = test;
    const { rvs = readSamplers(call, norm()), nResamples, batch } = this;
    if (rvs.length !== 1 && rvs.length !== counts.length) {
      throw call.error(`rvs must have 1 or ${counts.length} entries, but has ${rvs.length}`);
    }
    const groups = new Map<string, number[]>();
    for (const [row, value] of observed.entries()) {
      if (!Number.isNaN(value)) {
        const key = [nullOf?.(row).key, ...counts.map((count) => count[row])].join();
        cached(groups, key, (): number[] => []).push(row);
      }
    }

    const statistic = vectorise(call, test.statistic, test.paired ?? false);
    const evaluator = new Evaluator(call, statistic, { batch, vectorized: true });
    const pvalues = new Float64Array(observed.length).fill(NaN);
    for (const [i, rows] of [...groups.values()].entries()) {
      const supply = simulate(
        call,
        counts.map((_, j) => nullOf?.(rows[0]).sampler ?? rvs[j % rvs.length]),
        counts.map((count) => count[rows[0]]),
        { path: 'host', count: nResamples, random: new Random(this.seed) },
      );
      const part = progress.part(i / groups.size, (i + 1) / groups.size);
      const { data } = await evaluator.distribution(supply, [], part);
      // A draw without a statistic, such as one that has no fit, is no evidence either way.
      const valid = data.filter((value) => !Number.isNaN(value));
      const tails = tailCounter(valid, evaluator.epsilon);
      for (const row of rows) {
        pvalues[row] = pvalueOf(tails(observed[row]), valid.length, false, alternative);
      }
    }
    await progress.report(1);
    return pvalues;
  }
}
