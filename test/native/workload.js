// Calls that between them reach every routine of the native engine, at sizes that leave vectors,
// lines, tiles and tasks partly filled. Each gives flat values.
import * as tf from '@tensorflow/tfjs';
import { distance, hierarchy, stats, vq } from 'tensorstats';
import { Random } from '#core/random.js';
import { flatValues } from '../support/check.js';

/** Positive values that float32 holds exactly, and that are the same on every processor. */
function uniforms(shape, seed) {
  const random = new Random(seed);
  const size = shape.reduce((a, b) => a * b);
  return new Float64Array(size).map(() => Math.fround(0.5 + 4 * random.uniform()));
}

const METRICS = ['euclidean', 'cityblock', 'chebyshev', 'canberra', 'braycurtis'];
const SLICINGS = [
  [[1031, 37], 1],
  [[131, 701], 1],
  [[7, 9001], 1],
  [[9001, 23], 0],
  [[2500, 301], 0],
  [[3, 211, 19], 1],
  [[300_007], 0],
];

const SUMMARIES = {
  mean: stats.mean,
  gmean: stats.gmean,
  std: stats.std,
  zscore: stats.zscore,
  median: stats.median,
  trimMean: (x, options) => stats.trimMean(x, 0.1, options),
  rankdata: stats.rankdata,
};

/** Those whose float64 results must have the same bits on every engine. */
export const DISTANCES = {
  ...Object.fromEntries(
    METRICS.flatMap((metric) => [
      [`pdist ${metric}`, (array) => distance.pdist(array([301, 33]), { metric })],
      [
        `cdist ${metric}`,
        (array) => distance.cdist(array([9, 301]), array([531, 301]), { metric }),
      ],
    ]),
  ),
  ...Object.fromEntries(
    ['cosine', 'correlation', 'seuclidean', 'mahalanobis', 'jensenshannon'].flatMap((metric) =>
      [5, 33, 700].map((dims) => [
        `${metric} of ${dims} columns`,
        (array) =>
          distance.pdist(array([metric === 'mahalanobis' ? dims + 50 : 61, dims]), { metric }),
      ]),
    ),
  ),
  'cosine of long rows': (array) => distance.pdist(array([9, 40_001]), { metric: 'cosine' }),
  'seuclidean of many rows': (array) =>
    distance.cdist(array([2, 3]), array([40_001, 3]), { metric: 'seuclidean' }),
  'weighted pdist': (array) => distance.pdist(array([101, 150]), { w: array([150]) }),
  'minkowski pdist': (array) => distance.pdist(array([101, 15]), { metric: 'minkowski', p: 3.5 }),
  kNearest: (array) => distance.kNearest(array([70, 9]), array([5003, 9]), 7).distances,
  vq: (array) => vq.vq(array([3001, 5]), array([601, 5])).dist,
  'ward linkage': (array) => hierarchy.linkage(array([1301, 12]), { method: 'ward' }),
  'average linkage': (array) => hierarchy.linkage(array([1301, 12]), { method: 'average' }),
  ...Object.fromEntries(
    ['centroid', 'median', 'complete', 'weighted', 'single'].map((method) => [
      `${method} linkage of a matrix`,
      (array) => hierarchy.linkage(array([2101, 70]), { method }),
    ]),
  ),
  'centroid linkage': (array) => hierarchy.linkage(array([2101, 3]), { method: 'centroid' }),
};

export const CALLS = {
  ...DISTANCES,
  ...Object.fromEntries(
    SLICINGS.flatMap(([shape, axis]) =>
      Object.entries(SUMMARIES).map(([name, summarise]) => [
        `${name} of ${shape} along ${axis}`,
        (array) => summarise(array(shape), { axis }),
      ]),
    ),
  ),
  cov: (array) => stats.cov(array([131, 3001])),
  histogram: (array) => stats.histogram(array([300_007]), { bins: 50 }).hist,
  kendalltau: async (array) => (await stats.kendalltau(array([70_001]), array([70_001]))).statistic,
  kmeans2: async (array) =>
    (await vq.kmeans2(array([30_011, 7]), array([13, 7]), { minit: 'matrix', iter: 1 })).centroid,
  async silhouette(array) {
    const labels = new Int32Array(601).map((_, i) => i % 5);
    return (await hierarchy.silhouette(array([601, 4]), labels)).samples;
  },
  bootstrap: async (array) => {
    const options = { seed: 1, nResamples: 203, method: 'percentile' };
    return (await stats.bootstrap([array([1001])], stats.mean, options)).bootstrapDistribution;
  },
  gradient: () =>
    tf.grad((x) => tf.sum(distance.pdist(x)))(
      tf.tensor(new Float32Array(uniforms([601, 19], 1)), [601, 19]),
    ),
};

/** The values of each call, for float32 tensors or for float64 arrays. */
export async function results(precision) {
  const found = {};
  for (const [name, call] of Object.entries(CALLS)) {
    let seed = 0;
    const array = (shape) => {
      const data = uniforms(shape, ++seed);
      return precision === 'float32' ? tf.tensor(new Float32Array(data), shape) : { data, shape };
    };
    tf.engine().startScope();
    const result = await call(array);
    found[name] = Float64Array.from(
      typeof result === 'number' ? [result] : await flatValues(result),
    );
    tf.engine().endScope();
  }
  return found;
}
