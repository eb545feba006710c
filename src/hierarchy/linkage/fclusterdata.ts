import { Call } from '#core/call.js';
import { toOptionalInput } from '#core/input.js';
import { readOptions } from '#core/options.js';
import { progressSchema } from '#core/progress.js';
import type { Data } from '#core/types.js';
import { metricSchema } from '../../distance/metrics.js';
import { toObservations } from '../../distance/space.js';
import { hostCopy } from '../large/queries.js';
import { cutSchema, flatClusters, readThreshold, type FclusterOptions } from '../tree/fcluster.js';
import { cluster } from './cluster.js';
import { methodRule, type LinkageOptions } from './linkage.js';

export interface FclusterdataOptions
  extends FclusterOptions, Omit<LinkageOptions, 'optimalOrdering'> {}

/**
 * Clusters the rows of `X` with `linkage` and cuts the tree with `fcluster`, whose options it takes.
 * Returns each observation's cluster, numbered from 1.
 *
 * @example
 * ```ts
 * await hierarchy.fclusterdata([[0], [1], [5]], 2, { criterion: 'maxclust' }); // [1, 1, 2]
 * ```
 */
export async function fclusterdata(
  X: Data,
  t: number,
  options?: FclusterdataOptions,
): Promise<Int32Array> {
  const call = new Call('fclusterdata');
  const settings = readOptions(call, options, {
    ...cutSchema(),
    method: methodRule(),
    ...metricSchema(),
    ...progressSchema(),
  });
  readThreshold(call, t, settings.criterion);
  const observations = toObservations(call, 'X', X);
  // These are read now, since the caller may dispose a tensor without waiting.
  const scores = (['R', 'monocrit'] as const).map((key) =>
    toOptionalInput(call, key, settings[key]),
  );
  const [Z, R, monocrit] = await Promise.all([
    cluster(call, 'X', observations, settings),
    ...scores.map(async (input) => (input ? hostCopy(call, input) : null)),
  ]);
  return flatClusters(call, Z, t, { ...settings, R, monocrit });
}
