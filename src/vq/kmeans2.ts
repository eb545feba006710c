import { Call } from '#core/call.js';
import { ClusterError } from '#core/errors.js';
import type { NDArray } from '#core/ndarray.js';
import { boolean, integer, number, oneOf, readOptions } from '#core/options.js';
import { Progress, progressSchema, type ProgressOptions } from '#core/progress.js';
import { Random, seedRule } from '#core/random.js';
import type { Data, RankOf } from '#core/types.js';
import { toPoints, toStart } from './arguments.js';
import { assign, passesAtOnce, type Wanted } from './assign.js';
import { Observations } from './observations.js';
import { seedPlusPlus } from './plus-plus.js';
import { seedFromGaussian, seedFromPoints } from './seeding.js';

export interface Kmeans2Options extends ProgressOptions {
  /** The number of iterations; 10 by default. */
  iter?: number;
  /** Accepted and, as in SciPy, not used. */
  thresh?: number;
  /**
   * The first centroids: `'random'` (the default) draws them from a Gaussian fitted to the data,
   * `'points'` picks observations, `'++'` is k-means++, and `'matrix'` says that `k` holds them.
   * An array as `k` is used whatever this says.
   */
  minit?: 'random' | 'points' | '++' | 'matrix';
  /** An empty cluster keeps its centroid with a warning (`'warn'`, the default), or is an error. */
  missing?: 'warn' | 'raise';
  /** Accepted as in SciPy. The check costs nothing here, so NaN and infinity are always refused. */
  checkFinite?: boolean;
  /** Makes the choice of first centroids repeatable. */
  seed?: number;
}

export interface Kmeans2Result<Rank extends number = number> {
  /** One centroid to a row: the mean of the observations with its label. */
  centroid: NDArray<Rank>;
  /** The cluster that the last iteration put each observation in. */
  label: Int32Array;
}

const SEEDINGS = { random: seedFromGaussian, points: seedFromPoints, '++': seedPlusPlus };
/** About as many iterations as k-means++ takes the time of. */
const PLUS_PLUS_COST = 4;
/** The iterations that a GPU runs between two waits, which is when it may turn out to be done. */
const MOST_AT_ONCE = 32;

function checkForEmpty(call: Call, counts: Float64Array, missing: Kmeans2Options['missing']): void {
  const empty = counts.indexOf(0);
  if (empty >= 0) {
    const message = `cluster ${empty} is empty; try other first centroids, or fewer`;
    if (missing === 'raise') {
      throw call.error(message, ClusterError);
    }
    call.warn(message);
  }
}

async function iterate(
  observations: Observations,
  first: Float64Array,
  { iter, missing }: Required<Pick<Kmeans2Options, 'iter' | 'missing'>>,
  progress: Progress,
): Promise<Kmeans2Result> {
  const { call, dims } = observations;
  let centroids = first;
  for (let done = 0; ;) {
    const passes = passesAtOnce(observations, centroids, Math.min(iter - done, MOST_AT_ONCE));
    const wanted: Wanted = {
      labels: done + passes === iter,
      // Measuring once shows up distances that overflow.
      distortion: done === 0 ? 'first' : undefined,
      empty: 'keep',
    };
    const start = done;
    const partFor = (pass: number): Progress =>
      progress.part((start + pass) / iter, (start + pass + 1) / iter);
    let hasMoved = true;
    for await (const found of assign(observations, centroids, passes, wanted, partFor)) {
      const { means, counts, labels } = found;
      checkForEmpty(call, counts, missing);
      const before = centroids;
      centroids = before.map((old, at) => (counts[Math.floor(at / dims)] > 0 ? means[at] : old));
      if (++done === iter) {
        return { centroid: observations.publish(centroids), label: labels };
      }
      hasMoved = centroids.some((value, at) => value !== before[at]);
    }
    // Once nothing moves, every later iteration is the same.
    done = hasMoved ? done : iter - 1;
  }
}

/**
 * Divides observations into `k` clusters by a fixed number of iterations of Lloyd's algorithm: each
 * labels every observation with its nearest centroid, then moves every centroid to the mean of its
 * observations. These are the rows of a matrix or the entries of a vector.
 *
 * @example
 * ```ts
 * const points = [[0, 0], [0, 2], [9, 9], [11, 9]];
 * const { centroid, label } = await vq.kmeans2(points, [[0, 0], [5, 5]]);
 * centroid; // [[0, 1], [10, 9]]
 * label; // [0, 0, 1, 1]
 * await vq.kmeans2(points, 2, { minit: '++', seed: 1 });
 * ```
 */
export async function kmeans2<A extends Data>(
  data: A,
  k: Data,
  options?: Kmeans2Options,
): Promise<Kmeans2Result<RankOf<A>>>;
export async function kmeans2(
  data: Data,
  k: Data,
  options?: Kmeans2Options,
): Promise<Kmeans2Result> {
  const call = new Call('kmeans2');
  const settings = readOptions(call, options, {
    iter: integer(1).or(10),
    thresh: number(0).or(1e-5),
    minit: oneOf(['random', 'points', '++', 'matrix']).or('random'),
    missing: oneOf(['warn', 'raise']).or('warn'),
    checkFinite: boolean().or(true),
    seed: seedRule(),
    ...progressSchema(),
  });
  const { iter, minit } = settings;
  const points = toPoints(call, 'data', data);
  const given = toStart(call, 'data', points, 'k', k);
  const progress = new Progress(settings);

  return Observations.during(call, ['data', points], ['k', given], async (observations, start) => {
    if (typeof start !== 'number') {
      return iterate(observations, start, settings, progress);
    }
    if (minit === 'matrix') {
      throw call.error(`with minit 'matrix', k must be an array of centroids, but is ${start}`);
    }
    const seeded = minit === '++' ? PLUS_PLUS_COST / (PLUS_PLUS_COST + iter) : 0;
    const random = new Random(settings.seed);
    const first = await SEEDINGS[minit](observations, start, random, progress.part(0, seeded));
    return iterate(observations, first, settings, progress.part(seeded, 1));
  });
}
