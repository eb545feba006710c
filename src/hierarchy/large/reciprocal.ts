// In Ward's method a merge brings no cluster closer, so all the clusters that are each other's nearest
// may be merged at once (Murtagh 1983). That takes more queries than the queue of closest pairs, but
// in far fewer batches, which suits a GPU.
import { range } from '#kernels/range.js';
import type { Call } from '#core/call.js';
import type { Progress } from '#core/progress.js';
import type { Merges } from '../merging/merges.js';
import { Candidates } from './candidates.js';
import type { Centres } from './centres.js';

/** The queue takes over when a round merges less than this share of the clusters that it asked about. */
const MIN_SHARE = 1 / 64;
/** It does so too when rounds are this small, as along a chain. */
const MIN_MERGES = 4;

/** Merges in rounds for as long as that pays, and returns a height that no later merge is below. */
export async function mergeReciprocalPairs(
  call: Call,
  centres: Centres,
  merges: Merges,
  progress: Progress,
): Promise<number> {
  const { n, anchors } = centres;
  const candidates = new Candidates(call, 'tensor', centres, Math.ceil(n / 2));
  const neighbours = new Int32Array(2 * n - 1).fill(-1);
  let remaining = range(n);
  let floor = Infinity;

  async function ask(clusters: readonly number[]): Promise<void> {
    const { batchSize } = candidates;
    for (let first = 0; first < clusters.length; first += batchSize) {
      const batch = clusters.slice(first, first + batchSize);
      const queries = batch.map((cluster) => ({ cluster, latest: centres.count - 1 }));
      const answers = await candidates.answer(queries, 'other');
      batch.forEach((cluster, i) => (neighbours[cluster] = answers[i]));
      await progress.report(merges.fraction);
    }
  }

  while (remaining.length > 1) {
    const unsure = remaining.filter((x) => neighbours[x] < 0 || !centres.remains(neighbours[x]));
    await ask(unsure);
    const pairs = remaining.filter((x) => neighbours[x] > x && neighbours[neighbours[x]] === x);
    if (pairs.length < Math.max(MIN_MERGES, MIN_SHARE * unsure.length)) {
      break;
    }
    floor = Infinity;
    for (const x of pairs) {
      const height = centres.distance(x, neighbours[x]);
      floor = Math.min(floor, height);
      merges.add(anchors[x], anchors[neighbours[x]], height);
      remaining.push(candidates.merge(x, neighbours[x]));
    }
    remaining = remaining.filter((cluster) => centres.remains(cluster));
    candidates.prepare(floor);
  }
  return floor;
}
