// Other JavaScript libraries that do the same jobs, on nested lists and on inputs small enough for them.
import jStat from 'jstat';
import { agnes } from 'ml-hclust';
import { kmeans } from 'ml-kmeans';
import { SMALL_JOBS } from './jobs.js';

function mlHclust(points) {
  const heights = [];
  agnes(points, { method: 'ward2' }).traverse(
    ({ isLeaf, height }) => isLeaf || heights.push(height),
  );
  return heights.sort((a, b) => a - b);
}

function mlKmeans(points, start) {
  return kmeans(points, start.length, {
    initialization: start,
    maxIterations: 10,
    tolerance: 0,
  }).centroids.flat();
}

function jStatLoop(first, second) {
  return first.map((a, i) => {
    const b = second[i];
    const df = a.length + b.length - 2;
    const pooled = (jStat.sumsqerr(a) + jStat.sumsqerr(b)) / df;
    const t = (jStat.mean(a) - jStat.mean(b)) / Math.sqrt(pooled * (1 / a.length + 1 / b.length));
    return 2 * jStat.studentt.cdf(-Math.abs(t), df);
  });
}

/** `tolerance` is for a rival that is less accurate than this library promises to be. */
export const RIVALS = [
  { name: 'ml-hclust', job: SMALL_JOBS.ward, run: mlHclust },
  { name: 'ml-kmeans', job: SMALL_JOBS.kmeans, run: mlKmeans },
  { name: 'jStat, in a loop', job: SMALL_JOBS.ttest, run: jStatLoop, tolerance: 1e-6 },
];
