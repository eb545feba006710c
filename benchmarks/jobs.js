// Each job goes from input to an answer on the host. `python` names its twin in baselines.py, and
// `also` another Python library that has one.
import { distance, hierarchy, stats, vq } from 'tensorstats';
import { mapValues, normals, readable } from './measure.js';

const positive = () => [mapValues(normals([10_000, 1000], 1), Math.exp)];
const twoGroups = () => [normals([20_000, 100], 2), normals([20_000, 100], 3)];
const withNans = (array) =>
  mapValues(array, (value, i) => ((i * 7919) % 10_007 < 500 ? NaN : value));
const pvalues = async (pending) => (await pending).pvalue.data;
const heights = (Z) => Z.data.filter((_, i) => i % 4 === 2);

function pdistJob(rows, cols) {
  return {
    name: `pdist ${rows}×${cols}`,
    python: 'pdist',
    inputs: () => [normals([rows, cols], 4)],
    run: (x) => readable(distance.pdist(x)),
  };
}

function linkageJob(method, rows, cols) {
  return {
    name: `${method} linkage ${rows}×${cols}`,
    python: method,
    also: 'fastcluster',
    inputs: () => [normals([rows, cols], 5)],
    run: async (x) => heights(await hierarchy.linkage(x, { method })),
  };
}

/** Started from the first `k` points. */
function kmeansJob(rows, cols, k) {
  return {
    name: `kmeans2 ${rows}×${cols}, k ${k}, 10 iterations`,
    python: 'kmeans2',
    also: 'sklearn',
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

/** Two generators agree only as closely as chance allows. */
const RANDOM = { tolerance: 0.01, tensorTolerance: 0.01 };

function meanOfEveryTenth({ data }) {
  let sum = 0;
  for (let i = 0; i < data.length; i += 10) {
    sum += data[i];
  }
  return [(10 * sum) / data.length];
}

const PDIST = pdistJob(4000, 64);
const WARD = linkageJob('ward', 10_000, 32);
const GMEAN = summaryJob('gmean', 'gmean', (x) => stats.gmean(x, { axis: 1 }));
const TTEST = testJob('ttestInd', 'ttest');
const ZSCORE = plainJob('zscore 100000×100, axis 0', 'zscore', [100_000, 100], stats.zscore);

export const JOBS = [
  PDIST,
  {
    name: 'cosine cdist 1000×2000, 768 columns',
    python: 'cosine',
    inputs: () => [normals([1000, 768], 8), normals([2000, 768], 9)],
    run: (a, b) => readable(distance.cdist(a, b, { metric: 'cosine' })),
  },
  WARD,
  linkageJob('average', 10_000, 32),
  linkageJob('single', 10_000, 32),
  linkageJob('centroid', 6000, 32),
  kmeansJob(200_000, 32, 64),
  GMEAN,
  summaryJob('trimMean 0.1', 'trim_mean', (x) => stats.trimMean(x, 0.1, { axis: 1 })),
  summaryJob('tstd with limits', 'tstd', (x) => stats.tstd(x, { axis: 1, limits: [0.25, 4] })),
  TTEST,
  testJob('ttestInd', 'ttest_omit', { nanPolicy: 'omit' }, () => twoGroups().map(withNans)),
  testJob('wilcoxon', 'wilcoxon'),
  testJob('mannwhitneyu', 'mannwhitneyu'),
  // SciPy's Shapiro-Wilk coefficients are good to about seven digits.
  { ...testJob('shapiro', 'shapiro', {}, () => twoGroups().slice(0, 1)), tolerance: 1e-5 },
  plainJob('mean 100000×100, axis 0', 'mean', [100_000, 100], stats.mean),
  plainJob('std 100000×100, axis 0', 'std', [100_000, 100], stats.std),
  ZSCORE,
  plainJob('cov 200×10000', 'cov', [200, 10_000], stats.cov),
  plainJob('median of 1e7 values', 'median', [1e7], stats.median),
  {
    ...plainJob('histogram of 1e7 values, 100 bins', 'histogram', [1e7], (x) => {
      const { hist, binEdges } = stats.histogram(x, { bins: 100 });
      binEdges.dispose?.();
      return hist;
    }),
    // Float32 puts a value that lies within its rounding of an edge on either side.
    tensorTolerance: 1e-3,
  },
  plainJob('norm.sf of 1e6 values', 'norm_sf', [1e6], (x) => stats.norm().sf(x)),
  plainJob('t.sf of 1e6 values', 't_sf', [1e6], (x) => stats.t(7).sf(x)),
  {
    name: 'kendalltau of 200,000 pairs',
    python: 'kendalltau',
    inputs: () => [normals([200_000], 10), normals([200_000], 11)],
    run: async (x, y) => [(await stats.kendalltau(x, y)).statistic],
  },
  {
    name: 'bootstrap of a mean of 1000 values',
    python: 'bootstrap',
    inputs: () => [normals([1000], 12)],
    run: async (x) => [(await stats.bootstrap([x], stats.mean, { seed: 1 })).standardError],
    ...RANDOM,
  },
  {
    name: 'gamma rvs of 1e6 values',
    python: 'gamma_rvs',
    inputs: () => [],
    run: () => meanOfEveryTenth(stats.gamma(2.5).rvs({ size: 1e6, seed: 1 })),
    ...RANDOM,
  },
  {
    name: 'gamma.fit of 20,000 values',
    python: 'gamma_fit',
    inputs: () => [
      mapValues(stats.gamma(3, { loc: 1, scale: 2 }).rvs({ size: 20_000, seed: 1 }), Number),
    ],
    async run(x) {
      const { a, loc, scale } = await stats.gamma.fit(x);
      return [a, loc, scale];
    },
    // SciPy's search stops when it is this close.
    tolerance: 1e-3,
    tensorTolerance: 1e-3,
  },
  plainJob('gmean of 10 values', 'gmean_one', [10], stats.gmean),
];

export const BACKEND_JOBS = [PDIST, WARD, GMEAN, TTEST, ZSCORE];

export const SMALL_JOBS = {
  ward: linkageJob('ward', 1000, 32),
  kmeans: kmeansJob(20_000, 32, 64),
  ttest: TTEST,
};

export const SCALING_JOBS = [
  ...[6400, 64_000].map((n) => linkageJob('single', n, 2)),
  ...[6400, 64_000].map((n) => linkageJob('ward', n, 2)),
  ...[64_000, 640_000].map((n) => kmeansJob(n, 32, 64)),
];

export const ALL_JOBS = [...JOBS, ...Object.values(SMALL_JOBS), ...SCALING_JOBS];
