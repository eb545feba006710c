import { distance } from 'tensorstats';
import { Call } from '../../src/core/call.js';
import { Progress } from '../../src/core/progress.js';
import { nearestNeighbourChain } from '../../src/hierarchy/merging/chain.js';
import { fromCondensed } from '../../src/hierarchy/merging/fill.js';
import { priorityQueue } from '../../src/hierarchy/merging/queue.js';
import { RECURRENCES } from '../../kernels/recurrences.js';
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
