import type { Recurrence } from '#kernels/contracts/recurrences.js';
import type { Steps } from '#core/progress.js';
import { Heap } from './heap.js';
import type { DistanceMatrix } from './matrix.js';
import { Merges } from './merges.js';

/**
 * Merges the closest pair each time (Müllner 2011, section 3.1), as centroid and median linkage need.
 * Each cluster keeps a candidate among the later ones, and the queue a lower bound on its distance;
 * the candidate is checked only when it reaches the front.
 */
export function* priorityQueue(matrix: DistanceMatrix, method: Recurrence): Steps<Float64Array> {
  const { n } = matrix;
  const merges = new Merges(n);
  const candidates = new Int32Array(n - 1);
  const bounds = new Float64Array(n - 1);
  function search(cluster: number): number {
    candidates[cluster] = matrix.nearest(cluster, 'later');
    return matrix.get(cluster, candidates[cluster]);
  }
  for (let cluster = 0; cluster < n - 1; cluster++) {
    bounds[cluster] = search(cluster);
    if (cluster % 64 === 63) {
      yield 0;
    }
  }
  const queue = new Heap(bounds);

  function redirect(x: number, y: number): void {
    for (let place = 0; matrix.active[place] < y; place++) {
      const k = matrix.active[place];
      const distance = matrix.toUnion[place];
      if (candidates[k] === x || distance < bounds[k]) {
        candidates[k] = y;
      }
      if (distance < bounds[k]) {
        queue.change(k, distance);
      }
    }
  }

  while (matrix.count > 1) {
    const x = queue.least;
    const y = candidates[x];
    if (!Object.is(bounds[x], matrix.get(x, y))) {
      queue.change(x, search(x));
      continue;
    }
    queue.removeLeast();
    merges.add(x, y, bounds[x]);
    matrix.merge(method, x, y);
    redirect(x, y);
    if (y < n - 1) {
      queue.change(y, search(y));
    }
    if (merges.due) {
      yield merges.fraction;
    }
  }
  return merges.toLinkage('found');
}
