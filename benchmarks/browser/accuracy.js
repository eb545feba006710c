// Calls whose answers on the GPU are held against the float64 path, on the same float32 values.
import { distance, hierarchy, stats, vq } from 'tensorstats';
import { mapValues, normals, readable, worstError } from '../measure.js';
import { withTensors } from './device.js';

/** The accuracy that the library promises for tensors. */
export const TOLERANCE = 5e-5;

const list = (...values) => ({
  data: Float64Array.from(values, Math.fround),
  shape: [values.length],
});
const table = (shape, valueAt) =>
  mapValues({ data: new Float64Array(shape[0] * shape[1]), shape }, (_, at) =>
    valueAt(Math.floor(at / shape[1]), at % shape[1]),
  );
const mapped = (shape, transform) => mapValues(normals(shape, 3), transform);
const withGaps = (shape) =>
  mapped(shape, (value, at) => ({ 0: NaN, 500: Infinity })[at % 997] ?? value);

/** Each is a name, the inputs, and a call that gives one array or number. */
const CHECKS = [
  [
    'vq with a long code book',
    () => [table([100, 768], (row) => row)],
    (book) => vq.vq(book, book).code,
  ],
  [
    'pdist of rows of 70,000',
    () => [table([2, 70_000], (row) => row)],
    (x) => distance.pdist(x, { metric: 'cityblock' }),
  ],
  ['pdist at an offset of 10,000', () => [mapped([300, 24], (x) => x + 1e4)], distance.pdist],
  ['pdist with NaN and infinity', () => [withGaps([200, 20])], distance.pdist],
  [
    'cosine distances',
    () => [normals([150, 40], 1), normals([170, 40], 2)],
    (a, b) => distance.cdist(a, b, { metric: 'cosine' }),
  ],
  ['std near the largest float32', () => [list(9e37, -9e37)], stats.std],
  ['circmean of large angles', () => [list(1e7 + 1, 1e7 + 2, 1e7 + 4, 1e7 + 8)], stats.circmean],
  ['mean of a million values', () => [mapped([1e6], (x) => 100.1 + x / 1000)], stats.mean],
  ['skew at an offset of 10,000', () => [mapped([500, 30], (x) => Math.exp(x) + 1e4)], stats.skew],
  [
    'gmean over 60 decades',
    () => [mapped([200, 30], (x) => 10 ** (30 * Math.sin(x)))],
    stats.gmean,
  ],
  ['mean with NaN and infinity', () => [withGaps([40, 300])], (x) => stats.mean(x, { axis: 1 })],
  [
    'median, omitting NaN',
    () => [withGaps([40, 300])],
    (x) => stats.median(x, { axis: 1, nanPolicy: 'omit' }),
  ],
  ['quantile of 100,000 values', () => [normals([1e5], 4)], (x) => stats.quantile(x, 0.9)],
  ['ranks with ties', () => [mapped([5000], (x) => Math.round(20 * x))], stats.rankdata],
  [
    'ttestInd, log of the p-values',
    () => [normals([200, 20], 5), mapped([200, 20], (x) => x + 0.5)],
    async (a, b) => mapValues((await stats.ttestInd(a, b)).pvalue, Math.log),
  ],
  [
    'mannwhitneyu',
    () => [normals([200, 20], 5), normals([150, 20], 6)],
    async (a, b) => (await stats.mannwhitneyu(a, b)).statistic,
  ],
  [
    'kmeans2',
    () => [mapped([2000, 8], (x, at) => x + 20 * (Math.floor(at / 8) % 4))],
    async (x) =>
      (
        await vq.kmeans2(
          x,
          table([4, 8], (row) => 20 * row),
          { minit: 'matrix' },
        )
      ).centroid,
  ],
  [
    'heights of single linkage',
    () => [normals([300, 8], 7)],
    async (x) => (await hierarchy.linkage(x, { method: 'single' })).column(2),
  ],
];

async function errorOf(call, arrays) {
  const valuesOf = async (inputs) => {
    const result = await call(...inputs);
    return ArrayBuffer.isView(result) ? result : readable(result);
  };
  return worstError(await withTensors(arrays, valuesOf), await valuesOf(arrays));
}

export const accuracy = {
  title: 'Accuracy',
  columns: ['check', 'error', 'verdict'],
  jobs: () => CHECKS.map(([name, inputs, call]) => ({ name, inputs, call })),
  async run({ name, inputs, call }) {
    const error = await errorOf(call, inputs());
    const isRight = error <= TOLERANCE;
    return {
      rows: [[name, error.toExponential(0), isRight ? 'right' : 'WRONG']],
      faults: isRight ? [] : [`${name} is off by ${error}`],
    };
  },
};
