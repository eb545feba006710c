import type { Progress } from '#core/progress.js';
import type { Random } from '#core/random.js';
import { lowerToNearest } from './assign.js';
import type { Observations } from './observations.js';

/** Bounds the host's share of a round, which grows with the square of this. */
const MAX_PROPOSALS = 256;

/** Draws positions with replacement, in proportion to weights whose total is positive. */
function drawByWeight(random: Random, weights: Float64Array, count: number): number[] {
  let total = 0;
  const running = weights.map((weight) => (total += weight));
  return Array.from({ length: count }, () => {
    const target = random.uniform() * total;
    let low = 0;
    for (let high = running.length - 1; low < high;) {
      const middle = Math.floor((low + high) / 2);
      [low, high] = running[middle] < target ? [middle + 1, high] : [low, middle];
    }
    return low;
  });
}

/** Whether any of the flat `centroids` lies within a squared distance of the point. */
function anyWithin(centroids: Float64Array, point: Float64Array, limit: number): boolean {
  for (let start = 0; start < centroids.length; start += point.length) {
    let squared = 0;
    for (let col = 0; col < point.length; col++) {
      squared += (point[col] - centroids[start + col]) ** 2;
    }
    if (squared < limit) {
      return true;
    }
  }
  return false;
}

/**
 * k-means++ (Arthur and Vassilvitskii, 2007): each centroid is a row, drawn in proportion to its
 * squared distance from the nearest centroid so far.
 *
 * One pass over the data serves many draws. A round proposes rows by the distances at its start, and
 * accepts each with the ratio of its present distance to that one. This rejection sampling gives
 * exactly the same distribution.
 */
export async function seedPlusPlus(
  observations: Observations,
  k: number,
  random: Random,
  progress: Progress,
): Promise<Float64Array> {
  const { count, dims } = observations;
  const centroids = new Float64Array(k * dims);
  centroids.set(await observations.readRows([random.below(count)]));
  const weights = new Float64Array(count).fill(Infinity);
  let measured = 0;
  let chosen = 1;
  const unmeasured = (): Float64Array => centroids.subarray(measured * dims, chosen * dims);

  while (chosen < k) {
    const part = progress.part(measured / k, chosen / k);
    await lowerToNearest(observations, unmeasured(), weights, part);
    measured = chosen;
    if (weights.every((weight) => weight === 0)) {
      break;
    }

    const proposals = drawByWeight(random, weights, Math.min(8 * chosen, MAX_PROPOSALS));
    const points = await observations.readRows(proposals);
    for (let i = 0; i < proposals.length && chosen < k; i++) {
      const point = points.subarray(i * dims, (i + 1) * dims);
      if (!anyWithin(unmeasured(), point, random.uniform() * weights[proposals[i]])) {
        centroids.set(point, dims * chosen++);
      }
    }
  }
  // With fewer than k different rows, the rest repeat the first and so stay empty.
  for (; chosen < k; chosen++) {
    centroids.copyWithin(chosen * dims, 0, dims);
  }
  return centroids;
}
