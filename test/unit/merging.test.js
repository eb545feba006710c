import { distance, hierarchy } from 'tensorstats';
import { Call } from '#core/call.js';
import { Progress } from '#core/progress.js';
import { nearestNeighbourChain } from '../../src/hierarchy/merging/chain.js';
import { fromCondensed } from '../../src/hierarchy/merging/fill.js';
import { Merges } from '../../src/hierarchy/merging/merges.js';
import { priorityQueue } from '../../src/hierarchy/merging/queue.js';
import { RECURRENCES } from '#kernels/contracts/recurrences.js';
import { assertClose } from '../support/check.js';
import { normals } from '../support/data.js';

/** Enough observations to be merged in rounds. */
const N = 1100;
const SHAPES = {
  'a cloud': { data: normals(8 * N, 1), shape: [N, 8] },
  'a line with growing gaps': { data: new Float64Array(N).map((_, i) => 1.01 ** i), shape: [N, 1] },
};

describe.each(Object.keys(SHAPES))('on %s', (shape) => {
  test.each(['complete', 'average', 'weighted', 'ward'])(
    '%s linkage in rounds equals merging the closest pair each time',
    async (method) => {
      const distances = distance.pdist(SHAPES[shape]);
      const run = async (algorithm) =>
        new Progress({}).run(
          algorithm(await fromCondensed(new Call('test'), N, distances), RECURRENCES[method]),
        );
      await assertClose(await run(nearestNeighbourChain), await run(priorityQueue), {
        tolerance: 1e-12,
        floor: 0,
      });
    },
  );
});

test.each([NaN, Infinity])('a distance of %s in a large matrix is named', async (fault) => {
  for (const [at, pair] of [
    [N + 7, '1 and 10'],
    [(N * (N - 1)) / 2 - 1, `${N - 2} and ${N - 1}`],
  ]) {
    const distances = distance.pdist(SHAPES['a cloud']);
    distances.data[at] = fault;
    await expect(fromCondensed(new Call('test'), N, distances)).rejects.toThrow(
      `${pair} is ${fault}`,
    );
  }
});

/** Points on a grid with `steps` lines to a unit, where many distances are equal. */
const onGrid = (n, steps) => ({
  data: normals(3 * n, steps).map((x) => Math.round(steps * x)),
  shape: [n, 3],
});

function plainPrim(square) {
  const merges = new Merges(square.length);
  const toTree = new Map(square.map((_, point) => [point, Infinity]));
  for (let joined = 0; toTree.delete(joined) && toTree.size > 0;) {
    let next;
    for (const [point, known] of toTree) {
      toTree.set(point, Math.min(known, square[joined][point]));
      next = toTree.get(point) >= toTree.get(next) ? next : point;
    }
    merges.add(joined, next, toTree.get(next));
    joined = next;
  }
  return merges.toLinkage('height');
}

test.each([0, 0.3, 1, 4, 30, 1e6])(
  "single linkage settles ties in Prim's order, on a grid of %s steps",
  async (steps) => {
    const distances = distance.pdist(onGrid(300, steps));
    const expected = plainPrim(distance.squareform(distances).toArray());
    expect((await hierarchy.single(distances)).data).toEqual(expected);
  },
);

test.each([
  ['single', 5],
  ['single', 1e6],
  ['centroid', 5],
  ['ward', 1e6],
])(
  "%s linkage that first tries without a matrix gives the matrix's tree, at %s steps",
  async (method, steps) => {
    const points = onGrid(2048, steps);
    const expected = await hierarchy.linkage(distance.pdist(points), { method });
    await assertClose((await hierarchy.linkage(points, { method })).data, expected.data, {
      tolerance: 1e-10,
    });
  },
);

test('linkages that take over the memory of an earlier one, or run at once, keep their trees', async () => {
  const tables = [1300, 1200, 1100].map((n) => ({ data: normals(8 * n, n), shape: [n, 8] }));
  const expected = [];
  for (const table of tables) {
    const matrix = await fromCondensed(new Call('test'), table.shape[0], distance.pdist(table));
    expected.push(await new Progress({}).run(nearestNeighbourChain(matrix, RECURRENCES.average)));
  }
  for (const order of [tables, tables.toReversed()]) {
    await hierarchy.complete(tables[0]);
    const trees = await Promise.all(order.map((table) => hierarchy.average(table)));
    trees.forEach(({ data }, i) => expect(data).toEqual(expected[tables.indexOf(order[i])]));
  }
});
