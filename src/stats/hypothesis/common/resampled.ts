// What a test knows of the resampling methods. Their code stays out of a bundle until one is made.
import type { Batch } from '#core/batch.js';
import { Rule } from '#core/options.js';
import { Progress, progressSchema, type ProgressOptions } from '#core/progress.js';
import { allFinished } from '#core/read.js';
import type {
  MonteCarloMethod,
  PermutationMethod,
  PermutedSettings,
} from '../../resampling/methods.js';
import type { Exchange } from '../../resampling/permutations.js';
import { METHOD_KIND, type BatchStatistic } from '../../resampling/protocol.js';

function kindOf(value: unknown): unknown {
  return (value as { [METHOD_KIND]?: string } | null | undefined)?.[METHOD_KIND];
}

export function isPermutation(method: unknown): method is PermutationMethod {
  return kindOf(method) === 'permutation';
}

export function isMonteCarlo(method: unknown): method is MonteCarloMethod {
  return kindOf(method) === 'monte-carlo';
}

export function permutationRule(): Rule<PermutationMethod> {
  return new Rule('a PermutationMethod', isPermutation);
}

/** For a test that knows its own null distribution. */
export function monteCarloRule(): Rule<MonteCarloMethod> {
  return new Rule('a MonteCarloMethod without rvs', (value) => isMonteCarlo(value) && !value.rvs);
}

export interface ResampledOptions extends ProgressOptions {
  /** Takes the p-value from resamples, and not from the distribution that theory gives. */
  method?: PermutationMethod | MonteCarloMethod | null;
}

export function resampledSchema(): {
  [Key in keyof Required<ResampledOptions>]: Rule<ResampledOptions[Key]>;
} {
  const method = new Rule<PermutationMethod | MonteCarloMethod | null>(
    'a PermutationMethod, a MonteCarloMethod or null',
    (value) => value === null || kindOf(value) !== undefined,
  );
  return { method: method.or(null), ...progressSchema() };
}

/** A test that can take its p-value from either method. */
interface Resamplable<Found> {
  readonly exchange: Exchange;
  /** It uses the input before it returns. */
  readonly read: (batch: Batch) => Promise<Found>;
  /** The statistic of each slice, and the size of each sample in it. */
  readonly summarise: (found: Found) => { observed: Float64Array; counts: Float64Array[] };
}

/** What a test reads from its batch, and the p-values of its `method` if it has one. */
export async function withResampledPvalues<Found>(
  batch: Batch,
  samples: Record<string, unknown>,
  settings: PermutedSettings & ResampledOptions,
  { exchange, read, summarise }: Resamplable<Found>,
): Promise<[Found, Float64Array | false]> {
  const { call } = batch;
  const { method, alternative } = settings;
  const progress = new Progress(settings);
  const statistic: BatchStatistic = async (resamples) => summarise(await read(resamples)).observed;
  const [found, permuted] = await allFinished([
    read(batch),
    isPermutation(method) && method.pvalues(call, samples, { statistic, exchange }, settings),
  ]);
  if (!isMonteCarlo(method)) {
    await progress.report(1);
    return [found, permuted];
  }
  const test = { ...summarise(found), statistic, alternative, paired: exchange !== 'independent' };
  return [found, await method.pvalues(call, test, progress)];
}
