import { range } from '#kernels/range.js';
import type { Call } from '#core/call.js';
import { isOnGpu, type Path } from '#core/evaluate.js';
import type { Progress } from '#core/progress.js';
import { Heap } from '../merging/heap.js';
import { Merges } from '../merging/merges.js';
import { Candidates, type Query } from './candidates.js';
import type { Centres } from './centres.js';
import { overflow } from './errors.js';
import { mergeReciprocalPairs } from './reciprocal.js';

const MIN_STEPS = 4;
const FIRST_STEPS = 16;
const MAX_STEPS = 2048;
/** The part of the progress that the observations' first queries count for. */
const FIRST_QUERIES_SHARE = 0.25;

/** One turn of the queue. It asks about the union of `parts`, or else about an outdated cluster. */
interface Step extends Query {
  readonly height: number;
  readonly parts?: readonly [number, number];
}

/**
 * Merges the closest pair each time, as in Müllner (2011, section 3.1). Each cluster knows its nearest
 * older one. A merge adds only a younger one, so that distance stays a lower bound, and a cluster
 * whose neighbour has gone need not look again until it reaches the front of the queue.
 *
 * Every step needs one query. To batch them, a round takes many steps on the assumption that no
 * answer will come to the front meanwhile, and then undoes those from the first where one would have.
 */
class ClosestPairs {
  private readonly neighbours: Int32Array;
  private readonly bounds: Float64Array;
  private readonly queue: Heap;
  private readonly candidates: Candidates;

  constructor(
    private readonly call: Call,
    path: Path,
    private readonly centres: Centres,
    private readonly merges: Merges,
  ) {
    const { n } = centres;
    this.neighbours = new Int32Array(2 * n - 1);
    this.bounds = new Float64Array(2 * n - 1).fill(Infinity);
    this.queue = new Heap(this.bounds.slice());
    this.candidates = new Candidates(call, path, centres, MAX_STEPS);
  }

  /** Asks about every cluster. If there have been merges, none that follows is below `floor`. */
  async start(floor: number, progress: Progress): Promise<void> {
    const { centres, candidates } = this;
    candidates.prepare(floor);
    const { batchSize } = candidates;
    const clusters = range(centres.count).filter((cluster) => centres.remains(cluster));
    for (let first = 0; first < clusters.length; first += batchSize) {
      const batch = clusters.slice(first, first + batchSize);
      const queries = batch.map((cluster) => ({ cluster, latest: centres.count - 1 }));
      (await candidates.answer(queries)).forEach((neighbour, i) => {
        this.record(batch[i], neighbour);
        this.requeue(batch[i]);
      });
      await progress.report(((first + batch.length) / clusters.length) ** 2);
    }
  }

  /** Tries up to `count` steps, and returns how many stood. The first always does. */
  async round(count: number): Promise<number> {
    const steps = this.assume(Math.min(count, MAX_STEPS, this.candidates.batchSize));
    if (steps.length === 0) {
      throw overflow(this.call);
    }
    const kept = this.confirm(steps, await this.candidates.answer(steps));
    for (const { parts } of steps.slice(kept).reverse()) {
      if (parts) {
        this.candidates.unmerge(...parts);
      }
    }
    for (const { cluster, parts = [] } of steps) {
      [cluster, ...parts].forEach((touched) => this.requeue(touched));
    }
    return kept;
  }

  private assume(count: number): Step[] {
    const { centres, candidates, queue } = this;
    const front = (): number => queue.keys[queue.least];
    const steps: Step[] = [];
    candidates.prepare(front());
    while (steps.length < count && front() < Infinity) {
      const [x, height] = [queue.least, front()];
      const y = this.neighbours[x];
      queue.change(x, Infinity);
      if (centres.remains(y)) {
        queue.change(y, Infinity);
        const union = candidates.merge(x, y);
        steps.push({ cluster: union, latest: union, height, parts: [x, y] });
      } else {
        steps.push({ cluster: x, latest: centres.count - 1, height });
      }
    }
    return steps;
  }

  /** Records the steps before the first merge that an answer undercuts, and returns their number. */
  private confirm(steps: readonly Step[], answers: readonly number[]): number {
    const { anchors } = this.centres;
    let lowest = Infinity;
    for (const [i, { cluster, height, parts }] of steps.entries()) {
      if (parts) {
        if (height > lowest) {
          return i;
        }
        this.merges.add(anchors[parts[0]], anchors[parts[1]], height);
      }
      this.record(cluster, answers[i]);
      lowest = Math.min(lowest, this.bounds[cluster]);
    }
    return steps.length;
  }

  // The backend picks the neighbour, and the height is taken afresh in float64.
  private record(cluster: number, neighbour: number): void {
    this.neighbours[cluster] = neighbour;
    this.bounds[cluster] = neighbour < 0 ? Infinity : this.centres.distance(cluster, neighbour);
  }

  private requeue(cluster: number): void {
    this.queue.change(cluster, this.centres.remains(cluster) ? this.bounds[cluster] : Infinity);
  }
}

/** Ward, centroid or median linkage from the centres of the clusters. */
export async function closestPairs(
  call: Call,
  path: Path,
  centres: Centres,
  progress: Progress,
): Promise<Float64Array> {
  const merges = new Merges(centres.n);
  const inRounds = centres.method === 'ward' && isOnGpu(path);
  const floor = inRounds ? await mergeReciprocalPairs(call, centres, merges, progress) : Infinity;
  const pairs = new ClosestPairs(call, path, centres, merges);
  await pairs.start(floor, progress.part(0, FIRST_QUERIES_SHARE));
  const merging = progress.part(FIRST_QUERIES_SHARE, 1);
  let count = FIRST_STEPS;
  while (centres.remaining > 1) {
    const kept = await pairs.round(count);
    // Rounds grow by a quarter while all their steps stand, and halve when hardly any does.
    count = Math.max(MIN_STEPS, Math.ceil(count / 2 + (3 * kept) / 4));
    await merging.report(merges.fraction);
  }
  return merges.toLinkage(centres.method === 'ward' ? 'height' : 'found');
}
