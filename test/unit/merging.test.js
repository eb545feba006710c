import { distance } from 'tensorstats';
import { Call } from '../../src/core/call.js';
import { Progress } from '../../src/core/progress.js';
import { nearestNeighbourChain } from '../../src/hierarchy/merging/chain.js';
import { fromCondensed } from '../../src/hierarchy/merging/fill.js';
import { priorityQueue } from '../../src/hierarchy/merging/queue.js';
import { UPDATES } from '../../src/hierarchy/merging/updates.js';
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
          algorithm(await fromCondensed(new Call('test'), N, distances), UPDATES[method]),
        );
      await assertClose(await run(nearestNeighbourChain), await run(priorityQueue), {
        tolerance: 1e-12,
        floor: 0,
      });
    },
  );
});
