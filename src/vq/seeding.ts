// The ways to choose the first centroids.
import { Centred } from '#core/centred.js';
import { evaluate, pathOf, toFloat64 } from '#core/evaluate.js';
import { gatherRows } from '#core/gather.js';
import { tidyFor } from '#core/kernel.js';
import type { Random } from '#core/random.js';
import { toRows } from '#core/rearrange.js';
import { Sample } from '#core/sample.js';
import { timesTransposed } from '../linalg/products.js';
import type { Observations } from './observations.js';

/** The Gaussian's mean and covariance are those of at most this many rows. */
const GAUSSIAN_SAMPLE = 1024;

/** `count` different numbers below `total`: a Fisher-Yates shuffle that stores only what it moves. */
function drawDistinct(random: Random, total: number, count: number): number[] {
  const moved = new Map<number, number>();
  return Array.from({ length: count }, (_, i) => {
    const place = i + random.below(total - i);
    const drawn = moved.get(place) ?? place;
    moved.set(place, moved.get(i) ?? i);
    return drawn;
  });
}

/** `k` different rows, all equally likely. */
export function seedFromPoints(
  observations: Observations,
  k: number,
  random: Random,
): Promise<Float64Array> {
  return observations.readRows(drawDistinct(random, observations.count, k));
}

/**
 * `k` draws from a Gaussian with the data's mean and covariance. The mean plus `Σ zᵢ (xᵢ - mean)`,
 * for `m` rows and `zᵢ` normal with variance `1 / (m - 1)`, is such a draw. It needs no factor of
 * the covariance, which may therefore be singular.
 */
export function seedFromGaussian(
  observations: Observations,
  k: number,
  random: Random,
): Promise<Float64Array> {
  const { call, rows, dims, count } = observations;
  const m = Math.min(count, GAUSSIAN_SAMPLE);
  const deviation = 1 / Math.sqrt(Math.max(m - 1, 1));
  // Each row of weights ends in a 1, for the mean.
  const data = new Float64Array(k * (m + 1)).map((_, at) =>
    at % (m + 1) === m ? 1 : deviation * random.normal(),
  );
  const draws = tidyFor([rows], () => {
    const sample = gatherRows(call, rows, drawDistinct(random, count, m));
    const centred = new Centred(new Sample(toRows(sample, sample.shape, [0])));
    const expr = centred.deviations.mul(centred.scale).concat(centred.mean());
    const [terms] = evaluate(call, pathOf([rows]), dims, [{ expr, shape: [dims, m + 1] }]);
    return timesTransposed(call, { data, shape: [k, m + 1] }, terms);
  });
  return toFloat64(call, draws);
}
