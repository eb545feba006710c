import fc from 'fast-check';
import { configure, hierarchy } from 'tensorstats';

const MATRIX_FREE = ['single', 'ward', 'centroid', 'median'];
const METHODS = [...MATRIX_FREE, 'complete', 'average', 'weighted'];
const RUNS = { seed: 3, numRuns: 100 };

/** Few distinct coordinates, so that duplicates and equal distances abound. */
const observations = fc.integer({ min: 1, max: 5 }).chain((dims) => {
  const row = fc.array(fc.integer({ min: 1, max: 4 }), { minLength: dims, maxLength: dims });
  return fc.array(row, { minLength: 2, maxLength: 30, size: 'max' });
});

async function link(points, method, maxMatrixBytes) {
  const previous = configure({ maxMatrixBytes });
  try {
    return await hierarchy.linkage(points, { method });
  } finally {
    configure(previous);
  }
}

function mergeHeight(a, b, method) {
  const gap = (u, v) => Math.hypot(...u.map((x, k) => x - v[k]));
  if (method === 'single') {
    return Math.min(...a.members.flatMap((u) => b.members.map((v) => gap(u, v))));
  }
  const [p, q] = [a.members.length, b.members.length];
  return gap(a.centre, b.centre) * (method === 'ward' ? Math.sqrt((2 * p * q) / (p + q)) : 1);
}

function union(a, b, method) {
  const members = [...a.members, ...b.members];
  const share = method === 'median' ? 0.5 : b.members.length / members.length;
  return { members, centre: a.centre.map((x, k) => x + share * (b.centre[k] - x)) };
}

test('every linkage is valid, with and without the matrix', () =>
  fc.assert(
    fc.asyncProperty(observations, fc.constantFrom(...METHODS), async (points, method) => {
      for (const limit of MATRIX_FREE.includes(method) ? [Infinity, 0] : [Infinity]) {
        const Z = await link(points, method, limit);
        expect(hierarchy.isValidLinkage(Z)).toBe(true);
        expect(Z.get(-1, 3)).toBe(points.length);
        expect(hierarchy.isMonotonic(Z) || ['centroid', 'median'].includes(method)).toBe(true);
      }
    }),
    RUNS,
  ));

test('without the matrix, each merge joins a closest pair at its distance', () =>
  fc.assert(
    fc.asyncProperty(observations, fc.constantFrom(...MATRIX_FREE), async (points, method) => {
      const clusters = new Map(points.map((point, i) => [i, { members: [point], centre: point }]));
      (await link(points, method, 0)).toArray().forEach(([x, y, height], row) => {
        const all = [...clusters.values()];
        const heights = all.flatMap((a, i) =>
          all.slice(0, i).map((b) => mergeHeight(a, b, method)),
        );
        const [a, b] = [clusters.get(x), clusters.get(y)];
        expect(mergeHeight(a, b, method)).toBeCloseTo(height, 10);
        expect(Math.min(...heights)).toBeCloseTo(height, 10);
        clusters.delete(x);
        clusters.delete(y);
        clusters.set(points.length + row, union(a, b, method));
      });
    }),
    RUNS,
  ));
