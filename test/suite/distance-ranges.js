// Distances whose powers leave the range of the type although they do not.
import { configure, distance, hierarchy, vq } from 'tensorstats';
import { assert, assertEqual, flatValues, plain } from '../support/check.js';
import { normals, range, toRows } from '../support/data.js';

const RELATIVE = { floor: 0 };
const ON_CPUS = { on: 'cpus' };
const W = [0.5, 2, 0, 1];

/** Each metric with its options, and the power of the data's unit that its distances go with. */
const METRICS = [
  ['euclidean', {}, 1],
  ['euclidean', { w: W }, 1],
  ['minkowski', { p: 1.5 }, 1],
  ['minkowski', { p: 3, w: W }, 1],
  ['minkowski', { p: 130 }, 1],
  ['minkowski', { p: 0.5 }, 1],
  ['wminkowski', { p: 4, w: W }, 1],
  ['cityblock', {}, 1],
  ['chebyshev', {}, 1],
  ['seuclidean', {}, 0],
  ['seuclidean', { V: [1, 2, 3, 4] }, 1],
  ['mahalanobis', {}, 0],
  ['cosine', { w: W }, 0],
  ['correlation', {}, 0],
  ['braycurtis', {}, 0],
  ['canberra', {}, 0],
  ['jensenshannon', {}, 0],
];

function factors(t) {
  return (t.onHost ? [-1000, -530, 600, 1000] : [-100, -70, 70, 100]).map((power) => 2 ** power);
}

const times = (rows, factor) => rows.map((row) => row.map((value) => value * factor));
const positiveRows = (count, dims, seed) => toRows(normals(count * dims, seed).map(Math.exp), dims);

async function neighbours(a, b, k, options) {
  const { indices, distances } = distance.kNearest(a, b, k, options);
  return {
    indices: [await plain(indices)].flat(2),
    distances: Array.from(await flatValues(distances)),
  };
}

export default (test) => {
  for (const [metric, given, degree] of METRICS) {
    const options = { metric, ...given };
    test(
      `${JSON.stringify(options)} follows a change of unit`,
      async (t) => {
        const [a, b] = [positiveRows(7, 4, 1), positiveRows(9, 4, 2)];
        const pairs = Array.from(await flatValues(distance.pdist(t.array(b), options)));
        const nearest = await neighbours(t.array(a), t.array(b), 3, options);
        for (const factor of factors(t)) {
          const [x, y] = [a, b].map((rows) => t.array(times(rows, factor)));
          const scaled = (values) => values.map((value) => value * factor ** degree);
          await t.close(distance.pdist(y, options), scaled(pairs), RELATIVE);
          const found = await neighbours(x, y, 3, options);
          await assertEqual(found.indices, nearest.indices);
          await t.close(found.distances, scaled(nearest.distances), RELATIVE);
        }
      },
      ON_CPUS,
    );
  }

  test(
    'the distances of two vectors follow a change of unit',
    async (t) => {
      for (const factor of factors(t)) {
        const [u, v] = times(
          [
            [4, 1],
            [1, 5],
          ],
          factor,
        ).map((row) => t.array(row));
        await t.close(distance.euclidean(u, v), 5 * factor, RELATIVE);
        await t.close(
          distance.minkowski(u, v, { p: 3, w: [2, 1] }),
          Math.cbrt(118) * factor,
          RELATIVE,
        );
        await t.close(distance.seuclidean(u, v, [4, 4]), 2.5 * factor, RELATIVE);
        await t.close(
          distance.mahalanobis(u, v, [
            [4, 0],
            [0, 4],
          ]),
          10 * factor,
          RELATIVE,
        );
      }
    },
    ON_CPUS,
  );

  test('a large p tends to the greatest difference', async (t) => {
    const rows = [
      [1, 2, 300],
      [0, 0, 0],
      [1e-3, 1e-3, 0],
      [0, 0, 0],
    ];
    for (const p of [130, 1e9]) {
      const small = 1e-3 * 2 ** (1 / p);
      const found = t.withoutReads(() => distance.pdist(t.array(rows), { metric: 'minkowski', p }));
      await t.close(found, [300, 300, 300, small, 0, small], RELATIVE);
    }
    await t.close(distance.minkowski(t.array(rows[0]), rows[1], { p: 130 }), 300);
  });

  test('a weight may bring a square back into range', async (t) => {
    const [far, near] = t.onHost ? [1e160, 1e-165] : [1e20, 1e-24];
    const [light, heavy] = t.onHost ? [1e-300, 1e300] : [1e-30, 1e30];
    const rows = t.array([
      [far, 0, far],
      [0, near, 0],
      [0, 0, 0],
    ]);
    const options = { metric: 'sqeuclidean', w: [light, heavy, 0] };
    const [large, small] = [far * light * far, near * heavy * near];
    await t.close(distance.pdist(rows, options), [large, large, small], RELATIVE);
    const found = await neighbours(
      t.array([[0, 0, 0]]),
      t.array([
        [0, 1, 0],
        [far, 0, far],
      ]),
      1,
      options,
    );
    await t.close(found, { indices: [1], distances: [large] });
  });

  test(
    'only the ratios of the weights matter in a relative metric',
    async (t) => {
      const rows = [
        [1, 0, 2, 3],
        [0, 1, 1, 1],
        [2, 1, 0, 0],
      ];
      for (const metric of ['cosine', 'correlation', 'braycurtis', 'hamming', 'yule', 'dice']) {
        const expected = await plain(distance.pdist(rows, { metric, w: W }));
        for (const w of [1e-300, 8e307].map((factor) => W.map((weight) => weight * factor))) {
          await t.close(distance.pdist(t.array(rows), { metric, w }), expected);
          await t.close(distance[metric](t.array(rows[0]), rows[1], { w }), expected[0]);
        }
      }
    },
    ON_CPUS,
  );

  test('extreme rows in a large stack are right, and leave the others as they were', async (t) => {
    const [n, dims] = [140, 12];
    const [tiny, , , huge] = factors(t);
    const ordinary = positiveRows(n, dims, 3);
    const units = { 5: huge, 70: tiny, 139: tiny };
    const mixed = ordinary.map((row, i) => row.map((value) => value * (units[i] ?? 1)));
    const [before, after] = await plain(distance.pdist(t.array([ordinary, mixed])));
    const pairs = range(n).flatMap((i) =>
      range(n)
        .slice(i + 1)
        .map((j) => [i, j]),
    );
    const expected = pairs.map(([i, j]) => Math.hypot(...mixed[i].map((x, k) => x - mixed[j][k])));
    await t.close(after, expected, RELATIVE);
    const untouched = (_, at) => !pairs[at].some((row) => row in units);
    await assertEqual(after.filter(untouched), before.filter(untouched));
  });

  test('vq finds the nearest code on any scale', async (t) => {
    const [points, book] = [positiveRows(1100, 3, 4), positiveRows(6, 3, 5)];
    const { code, dist } = vq.vq(points, book);
    for (const factor of factors(t)) {
      const found = t.withoutReads(() =>
        vq.vq(t.array(times(points, factor)), t.array(times(book, factor))),
      );
      await assertEqual(found.code, code);
      await t.close(
        found.dist,
        dist.data.map((value) => value * factor),
        RELATIVE,
      );
    }
  });

  test(
    'linkage has its heights on any scale, with and without a matrix',
    async (t) => {
      const points = positiveRows(30, 3, 6);
      for (const [method, maxMatrixBytes] of [
        ['average', 1e6],
        ['single', 1e6],
        ['single', 1],
      ]) {
        const previous = configure({ maxMatrixBytes });
        try {
          const expected = (await hierarchy.linkage(points, { method })).toArray();
          for (const factor of factors(t)) {
            const Z = await hierarchy.linkage(t.array(times(points, factor)), { method });
            const restored = Z.toArray().map((row) => row.with(2, row[2] / factor));
            await t.close(restored, expected);
          }
        } finally {
          configure(previous);
        }
      }
    },
    ON_CPUS,
  );

  test(
    'methods that need squared distances warn if those vanish',
    async (t) => {
      const tiny = times(positiveRows(8, 2, 7), factors(t)[0]);
      const same = t.array(range(4).map(() => [1, 2]));
      await hierarchy.ward(same);
      await vq.kmeans(same, 1);
      await assertEqual(t.warnings, []);
      for (const run of [
        () => hierarchy.ward(t.array(tiny)),
        () => hierarchy.centroid(t.array([tiny[0][0], tiny[0][0], tiny[0][0]])),
        () => vq.kmeans(t.array(tiny), 2, { seed: 1 }),
        () => vq.kmeans2(t.array(tiny), 2, { seed: 1, minit: 'points' }),
      ]) {
        await run();
        assert(/too small to hold/.test(t.warnings.splice(0)[0]), `${run} gave no warning`);
      }
    },
    ON_CPUS,
  );
};
