import * as tf from '@tensorflow/tfjs';
import fc from 'fast-check';
import { configure, vq } from 'tensorstats';
import { normals, range } from '../support/data.js';

const RUNS = { seed: 2024, numRuns: 60 };

const problems = fc.record({
  n: fc.integer({ min: 20, max: 300 }),
  dims: fc.integer({ min: 1, max: 11 }),
  k: fc.integer({ min: 1, max: 20 }),
  seed: fc.nat(),
  offset: fc.constantFrom(0, 1e4),
  // A coarse grid makes ties, and an outlier makes every other distance small.
  kind: fc.constantFrom('plain', 'grid', 'outlier'),
  asTensor: fc.boolean(),
});

function valuesOf({ n, dims, seed, offset, kind }) {
  const values = normals(n * dims, seed, { offset });
  if (kind === 'outlier') {
    values[values.length - 1] += 3000;
  }
  return kind === 'grid' ? values.map(Math.round) : values;
}

function toData(values, { dims, asTensor }) {
  const shape = [values.length / dims, dims];
  return asTensor ? tf.tensor(values, shape) : { data: values, shape };
}

let previous;
beforeAll(async () => {
  tf.env().set('PROD', true);
  await tf.setBackend('cpu');
  previous = configure({ onWarning: () => {} });
});
afterAll(() => configure(previous));

test('the squared error of k-means never rises', async () => {
  const starts = fc.constantFrom('random', 'points', '++');
  const property = fc.asyncProperty(problems, starts, async (problem, minit) => {
    const { dims, k, seed } = problem;
    const values = valuesOf(problem);
    let before = Infinity;
    for (let iter = 1; iter <= 6; iter++) {
      const { centroid, label } = await vq.kmeans2(toData(values, problem), k, {
        minit,
        seed,
        iter,
      });
      const centreOf = (at) => centroid.data[label[Math.floor(at / dims)] * dims + (at % dims)];
      const error = values.reduce((sum, x, at) => sum + (x - centreOf(at)) ** 2, 0);
      expect(error).toBeLessThanOrEqual(before * (1 + 1e-10) + 1e-20);
      before = error;
    }
  });
  await fc.assert(property, RUNS);
});

test('an iteration labels exactly as vq does', async () => {
  const property = fc.asyncProperty(problems, async (problem) => {
    const values = valuesOf(problem);
    const data = toData(values, problem);
    const first = toData(values.slice(0, problem.k * problem.dims), problem);
    const { code } = vq.vq(data, first);
    const { label } = await vq.kmeans2(data, first, { iter: 1 });
    expect([...label]).toEqual([...(problem.asTensor ? code.dataSync() : code)]);
  });
  await fc.assert(property, { ...RUNS, numRuns: 200 });
});

test('k-means++ draws each next centroid in proportion to its squared distance', async () => {
  const points = [0, 1, 3, 7];
  const draws = 3000;
  // With as many clusters as points, the centroids are the draws in order.
  const seen = new Map();
  for (const seed of range(draws)) {
    const { centroid } = await vq.kmeans2(points, 4, { minit: '++', iter: 1, seed });
    seen.set(centroid.data.join(), (seen.get(centroid.data.join()) ?? 0) + 1);
  }
  function chiSquared(chosen, chance) {
    if (chosen.length === points.length) {
      return ((seen.get(chosen.join()) ?? 0) - draws * chance) ** 2 / (draws * chance);
    }
    const weights = points.map((x) => Math.min(100, ...chosen.map((c) => (x - c) ** 2)));
    const total = weights.reduce((a, b) => a + b);
    const next = (x, i) => weights[i] && chiSquared([...chosen, x], (chance * weights[i]) / total);
    return points.map(next).reduce((a, b) => a + b);
  }
  // The 99.9th percentile for 23 degrees of freedom.
  expect(chiSquared([], 1)).toBeLessThan(49.7);
});
