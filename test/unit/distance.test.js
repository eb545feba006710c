import fc from 'fast-check';
import { distance } from 'tensorstats';

const RUNS = { seed: 2024, numRuns: 25 };
const ZERO_ON_THE_DIAGONAL = [
  'braycurtis',
  'canberra',
  'chebyshev',
  'cityblock',
  'correlation',
  'cosine',
  'dice',
  'euclidean',
  'hamming',
  'jaccard',
  'jensenshannon',
  'minkowski',
  'rogerstanimoto',
  'sokalmichener',
  'sokalsneath',
  'sqeuclidean',
  'yule',
];

const entries = fc.oneof(fc.constant(0), fc.double({ min: 1e-3, max: 1e3, noNaN: true }));
/** Every row ends in 0 and 1, so that none is zero or constant. */
const matrices = fc.integer({ min: 0, max: 9 }).chain((dims) => {
  const row = fc.array(entries, { minLength: dims, maxLength: dims });
  return fc.array(
    row.map((values) => [...values, 0, 1]),
    { minLength: 2, maxLength: 11 },
  );
});

function optionsFor(metric, X) {
  const w = X[0].map((_, k) => 1 + k / 3);
  return { jensenshannon: {}, minkowski: { p: 2.5, w } }[metric] ?? { w };
}

function forAll(check) {
  fc.assert(fc.property(matrices, check), RUNS);
}

describe.each([...ZERO_ON_THE_DIAGONAL, 'kulsinski', 'russellrao'])('%s', (metric) => {
  test('is exactly symmetric, and the same in pdist, in cdist and for two vectors', () => {
    forAll((X) => {
      const options = optionsFor(metric, X);
      const D = distance.cdist(X, X, { metric, ...options }).toArray();
      expect(D).toEqual(D.map((_, i) => D.map((row) => row[i])));
      const upper = D.flatMap((row, i) => row.slice(i + 1));
      expect(distance.pdist(X, { metric, ...options }).toArray()).toEqual(upper);
      const error = Math.abs(distance[metric](X[0], X[1], options) - D[0][1]);
      expect(error).toBeLessThanOrEqual(1e-12 * Math.max(1, D[0][1]));
    });
  });
});

test.each(ZERO_ON_THE_DIAGONAL)('%s is exactly zero between identical rows', (metric) => {
  forAll((X) => {
    const options = optionsFor(metric, X);
    const D = distance.cdist(X, X.toReversed(), { metric, ...options });
    expect(X.map((_, i) => D.get(i, -1 - i))).toEqual(X.map(() => 0));
    expect(distance[metric](X[0], X[0], options)).toBe(0);
  });
});

test.each(['seuclidean', 'mahalanobis'])(
  '%s is exactly symmetric and zero between identical rows',
  (metric) => {
    forAll((rows) => {
      // The corners of a simplex keep the covariance regular.
      const corners = rows[0].map((_, k) => rows[0].map((_, j) => (j === k ? 100 : 0)));
      const X = [...rows, ...corners, rows[0].map(() => 0), rows[0]];
      const D = distance.cdist(X, X, { metric }).toArray();
      expect(D).toEqual(D.map((_, i) => D.map((row) => row[i])));
      expect([D[0].at(-1), ...D.map((row, i) => row[i])]).toEqual([0, ...X.map(() => 0)]);
    });
  },
);
