import { Call } from '#core/call.js';
import type { Data, Exactly, None } from '#core/types.js';
import { isDistribution } from '../../../distributions/as-formula.js';
import type { PerSlice } from '../../common/result.js';
import type { Cdf } from '../curves.js';
import { readNamedCdf } from '../named.js';
import { testOneSample, type Ks1sampOptions } from './one-sample.js';
import type { KstestResult } from './result.js';
import { testTwoSamples, type Ks2sampOptions } from './two-sample.js';

/**
 * The Kolmogorov-Smirnov test of a sample against a distribution, as in `ks1samp` but also by name,
 * or against a second sample, as in `ks2samp`.
 *
 * @example
 * ```ts
 * const { statistic } = await stats.kstest([1, 2, 4], 'uniform', { args: [0, 10] });
 * statistic; // 0.6
 * ```
 */
export function kstest<X extends Data, const O extends Ks1sampOptions = None>(
  rvs: X,
  cdf: string | Cdf,
  options?: Exactly<O, Ks1sampOptions>,
): Promise<KstestResult<PerSlice<X, O>>>;
export function kstest<X extends Data, Y extends Data, const O extends Ks2sampOptions = None>(
  rvs: X,
  cdf: Y,
  options?: Exactly<O, Ks2sampOptions>,
): Promise<KstestResult<PerSlice<X | Y, O>>>;
export async function kstest(rvs: unknown, cdf: unknown, options?: unknown): Promise<unknown> {
  const call = new Call('kstest');
  return typeof cdf === 'object' && cdf !== null && !isDistribution(cdf)
    ? testTwoSamples(call, { rvs, cdf }, options)
    : testOneSample(call, { rvs }, (args) => readNamedCdf(call, cdf, args), options);
}
