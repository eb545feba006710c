// Each job goes from input to an answer on the host. `python` names its twin in baselines.py, and
// `goals` are the speed-ups over SciPy that are aimed for, for a tensor on cpu and for float64.
import { distance, hierarchy, stats, vq } from 'tensorstats';
import { mapValues, normals, readable } from './measure.js';

const positive = () => [mapValues(normals([10_000, 1000], 1), Math.exp)];
const twoGroups = () => [normals([20_000, 100], 2), normals([20_000, 100], 3)];
const withNans = (array) =>
  mapValues(array, (value, i) => ((i * 7919) % 10_007 < 500 ? NaN : value));
const pvalues = async (pending) => (await pending).pvalue.data;
const heights = (Z) => Z.data.filter((_, i) => i % 4 === 2);

export function pdistJob(rows, cols) {
  return {
    name: `pdist ${rows}×${cols}`,
    python: 'pdist',
    inputs: () => [normals([rows, cols], 4)],
    run: (x) => readable(distance.pdist(x)),
  };
}

export function linkageJob(method, rows, cols) {
  return {
    name: `${method} linkage ${rows}×${cols}`,
    python: method,
    inputs: () => [normals([rows, cols], 5)],
    run: async (x) => heights(await hierarchy.linkage(x, { method })),
  };
}

/** Started from the first `k` points. */
export function kmeansJob(rows, cols, k) {
  return {
    name: `kmeans2 ${rows}×${cols}, k ${k}, 10 iterations`,
    python: 'kmeans2',
    inputs() {
      const x = normals([rows, cols], 6);
      return [x, { data: x.data.slice(0, k * cols), shape: [k, cols] }];
    },
    run: async (x, start) =>
      (await vq.kmeans2(x, start, { minit: 'matrix', iter: 10 })).centroid.data,
    // One point that float32 assigns differently sends the later iterations another way.
    tensorTolerance: 0.1,
  };
}

function testJob(name, python, options = {}, inputs = twoGroups) {
  const label = `${name} 20000×100${options.nanPolicy ? ', 5% NaN omitted' : ''}`;
  return {
    name: label,
    python,
    inputs,
    run: (...samples) => pvalues(stats[name](...samples, { axis: 1, ...options })),
  };
}

function summaryJob(name, python, summarise) {
  return {
    name: `${name} 10000×1000, axis 1`,
    python,
    inputs: positive,
    run: (x) => readable(summarise(x)),
  };
}

function plainJob(name, python, shape, statistic) {
  return {
    name,
    python,
    inputs: () => [mapValues(normals(shape, 7), Math.exp)],
    run: (x) => readable(statistic(x)),
  };
}

export const TTEST = testJob('ttestInd', 'ttest');

export const JOBS = [
  { ...pdistJob(4000, 64), goals: [4, 2] },
  { ...linkageJob('ward', 10_000, 32), goals: [5, 3] },
  { ...linkageJob('average', 10_000, 32), goals: [5, 3] },
  { ...kmeansJob(200_000, 32, 64), goals: [2.5, 1.5] },
  { ...summaryJob('gmean', 'gmean', (x) => stats.gmean(x, { axis: 1 })), goals: [2, 1.2] },
  {
    ...summaryJob('trimMean 0.1', 'trim_mean', (x) => stats.trimMean(x, 0.1, { axis: 1 })),
    goals: [3, 2],
  },
  {
    ...summaryJob('tstd with limits', 'tstd', (x) => stats.tstd(x, { axis: 1, limits: [0.25, 4] })),
    goals: [10, 8],
  },
  { ...TTEST, goals: [2, 1.5] },
  {
    ...testJob('ttestInd', 'ttest_omit', { nanPolicy: 'omit' }, () => twoGroups().map(withNans)),
    goals: [100, 100],
  },
  { ...testJob('wilcoxon', 'wilcoxon'), goals: [3, 2] },
  { ...testJob('mannwhitneyu', 'mannwhitneyu'), goals: [4, 3] },
  // SciPy's Shapiro-Wilk coefficients are good to about seven digits.
  { ...testJob('shapiro', 'shapiro', {}, () => twoGroups().slice(0, 1)), tolerance: 1e-5 },
  pdistJob(1000, 1536),
  linkageJob('single', 10_000, 32),
  linkageJob('centroid', 6000, 32),
  plainJob('zscore 100000×100, axis 0', 'zscore', [100_000, 100], stats.zscore),
  plainJob('std 100000×100, axis 0', 'std', [100_000, 100], stats.std),
  plainJob('mean 100000×100, axis 0', 'mean', [100_000, 100], stats.mean),
  plainJob('cov 200×10000', 'cov', [200, 10_000], stats.cov),
  plainJob('norm.sf of 1e6 values', 'norm_sf', [1e6], (x) => stats.norm().sf(x)),
  plainJob('median of 1e7 values', 'median', [1e7], stats.median),
  plainJob('gmean of 10 values', 'gmean_one', [10], stats.gmean),
];
