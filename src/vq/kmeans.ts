import { Call } from '#core/call.js';
import type { NDArray } from '#core/ndarray.js';
import { boolean, integer, number, readOptions } from '#core/options.js';
import { Progress, progressSchema, type ProgressOptions } from '#core/progress.js';
import { Random, seedRule } from '#core/random.js';
import type { Data, RankOf } from '#core/types.js';
import { toPoints, toStart } from './arguments.js';
import { assign, passesAtOnce } from './assign.js';
import { Observations } from './observations.js';
import { seedFromPoints } from './seeding.js';

export interface KmeansOptions extends ProgressOptions {
  /** How many times to start afresh, keeping the best; 20 by default. A guess is run once. */
  iter?: number;
  /** A run ends when its distortion changes by no more than this; 1e-5 by default. */
  thresh?: number;
  /** Accepted as in SciPy. The check costs nothing here, so NaN and infinity are always refused. */
  checkFinite?: boolean;
  /** Makes the choice of first centroids repeatable. */
  seed?: number;
}

export interface KmeansResult<Rank extends number = number> {
  /** One centroid to a row. Those that lost all their observations are dropped. */
  codebook: NDArray<Rank>;
  /** The mean Euclidean distance, not squared, to the nearest centroid in the last iteration. */
  distortion: number;
}

interface Run {
  readonly centroids: Float64Array;
  readonly distortion: number;
}

/** Every start runs to its end, so a count beyond this is a mistake that would never return. */
const MOST_STARTS = 1e6;

/** A run's length is unknown, so its progress is said to be half after this many iterations. */
const TYPICAL_ITERATIONS = 10;
/** Of the iterations that a GPU runs between two waits, those after the end are wasted. */
const MOST_AT_ONCE = 8;

async function converge(
  observations: Observations,
  first: Float64Array,
  thresh: number,
  progress: Progress,
): Promise<Run> {
  const { dims } = observations;
  const fraction = (done: number): number => done / (done + TYPICAL_ITERATIONS);
  // Rounding could send a run round a cycle for ever, so a distortion that recurs ends it too.
  const seen = new Set<number>();
  let centroids = first;
  let previous = Infinity;
  for (;;) {
    const done = seen.size;
    const passes = passesAtOnce(observations, centroids, MOST_AT_ONCE);
    const partFor = (pass: number): Progress =>
      progress.part(fraction(done + pass), fraction(done + pass + 1));
    const wanted = { distortion: 'all', empty: 'drop' } as const;
    for await (const found of assign(observations, centroids, passes, wanted, partFor)) {
      const { distortion, means, counts } = found;
      centroids = means.filter((_, at) => counts[Math.floor(at / dims)] > 0);
      if (Math.abs(previous - distortion) <= thresh || seen.has(distortion)) {
        return { centroids, distortion };
      }
      seen.add(distortion);
      previous = distortion;
    }
  }
}

/**
 * Builds a code book by Lloyd's algorithm, run until it settles. Given a number, it starts `iter`
 * times from that many random observations and keeps the least distortion; given centroids, it
 * starts once from those. Observations are the rows of a matrix or the entries of a vector.
 *
 * @example
 * ```ts
 * const { codebook, distortion } = await vq.kmeans([1, 2, 3, 10, 11, 12], [0, 5]);
 * codebook; // [2, 11]
 * distortion; // 0.6667
 * ```
 */
export async function kmeans<A extends Data>(
  obs: A,
  kOrGuess: Data,
  options?: KmeansOptions,
): Promise<KmeansResult<RankOf<A>>>;
export async function kmeans(
  obs: Data,
  kOrGuess: Data,
  options?: KmeansOptions,
): Promise<KmeansResult> {
  const call = new Call('kmeans');
  const settings = readOptions(call, options, {
    iter: integer(1, MOST_STARTS).or(20),
    thresh: number(0).or(1e-5),
    checkFinite: boolean().or(true),
    seed: seedRule(),
    ...progressSchema(),
  });
  const points = toPoints(call, 'obs', obs);
  const given = toStart(call, 'obs', points, 'kOrGuess', kOrGuess);
  const progress = new Progress(settings);
  const random = new Random(settings.seed);

  async function cluster(
    observations: Observations,
    start: number | Float64Array,
  ): Promise<KmeansResult> {
    const runs = typeof start === 'number' ? settings.iter : 1;
    let best: Run = { centroids: new Float64Array(0), distortion: Infinity };
    for (let i = 0; i < runs; i++) {
      const first =
        typeof start === 'number' ? await seedFromPoints(observations, start, random) : start;
      const part = progress.part(i / runs, (i + 1) / runs);
      const run = await converge(observations, first, settings.thresh, part);
      best = run.distortion < best.distortion ? run : best;
    }
    await progress.report(1);
    return { codebook: observations.publish(best.centroids), distortion: best.distortion };
  }
  return Observations.during(call, ['obs', points], ['kOrGuess', given], cluster);
}
