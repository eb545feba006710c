import * as tf from '@tensorflow/tfjs';
import { distance } from 'tensorstats';
import { assert, assertEqual, assertThrows } from '../support/check.js';
import { normals, range } from '../support/data.js';
import { checkGradients } from '../support/gradient.js';

const METRICS = ['euclidean', 'sqeuclidean', 'cityblock', 'cosine'];

function random(shape, seed) {
  return {
    data: normals(
      shape.reduce((a, b) => a * b),
      seed,
    ),
    shape,
  };
}

/** tfjs keeps the tensors on its tape when a gradient throws, so they are freed here. */
function gradientThatThrows(fn, x) {
  try {
    tf.grad(fn)(x);
  } finally {
    const { state } = tf.engine();
    tf.dispose(state.activeTape.map(({ saved }) => saved));
    state.activeTape = null;
  }
}

export default (defineTest) => {
  const test = (name, run, on = 'tensors') => defineTest(name, run, { on });

  for (const metric of METRICS) {
    test(`pdist and cdist have the gradient of ${metric}`, async (t) => {
      await checkGradients(t, (X) => distance.pdist(X, { metric }), [random([2, 5, 3], 1)]);
      const sets = [random([2, 1, 3, 5], 2), random([2, 2, 5], 3)];
      const w = [1, 0.5, 0, 2, 3];
      await checkGradients(t, (a, b) => distance.cdist(a, b, { metric, w }), sets);
    });
  }

  test('the gradient at distance zero is zero', async (t) => {
    const X = t.array([1, 2, 3, 1, 2, 3], [2, 3]);
    for (const metric of METRICS) {
      for (const fn of [
        (x) => distance.pdist(x, { metric }),
        (x) => distance.cdist(x, x, { metric }),
      ]) {
        await assertEqual(
          tf.grad(fn)(X),
          [
            [0, 0, 0],
            [0, 0, 0],
          ],
          metric,
        );
      }
    }
  });

  test('the gradient joins up over many rows and long rows, with no array of n × m × d', async (t) => {
    for (const [n, dims] of [
      [601, 6],
      [9, 530],
    ]) {
      const { data } = random([n, dims], 4);
      const X = t.array(data, [n, dims]);
      const factors = normals((n * (n - 1)) / 2, 5);
      const expected = range(n).map(() => new Array(dims).fill(0));
      for (let i = 0, pair = 0; i < n; i++) {
        for (let j = i + 1; j < n; j++, pair++) {
          for (let k = 0; k < dims; k++) {
            const pull = 2 * factors[pair] * (data[i * dims + k] - data[j * dims + k]);
            expected[i][k] += pull;
            expected[j][k] -= pull;
          }
        }
      }
      const options = { metric: 'sqeuclidean' };
      const condensed = t.array(factors);
      const square = t.array(distance.squareform(factors.map((x) => x / 2)).data, [n, n]);
      const { result, kernels } = await tf.profile(() => [
        tf.grad((x) => distance.pdist(x, options))(X, condensed),
        tf.grad((x) => distance.cdist(x, x, options))(X, square),
      ]);
      await t.close(result, [expected, expected], { floor: Math.sqrt(n) });
      const sizes = kernels.flatMap(({ outputShapes }) => outputShapes.map(tf.util.sizeFromShape));
      assert(Math.max(...sizes) <= n * Math.max(n, dims));
    }
  });

  test(
    'other metrics and the weights say that they have no gradient',
    async (t) => {
      const X = t.array(normals(12, 6), [6, 2]);
      const metrics = [
        'chebyshev',
        'correlation',
        'minkowski',
        'seuclidean',
        'mahalanobis',
        () => 1,
      ];
      for (const [fn, x] of [
        ...metrics.map((metric) => [(x) => distance.pdist(x, { metric }), X]),
        [(w) => distance.pdist(X, { w }), t.array([1, 2])],
        [(VI) => distance.pdist(X, { metric: 'mahalanobis', VI }), t.array([1, 0, 0, 1], [2, 2])],
      ]) {
        await assertThrows(() => gradientThatThrows(fn, x), 'pdist: this function has no gradient');
      }
    },
    'cpu',
  );
};
