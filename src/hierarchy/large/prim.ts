import type { Call } from '#core/call.js';
import type { HostArray } from '#core/input.js';
import type { Steps } from '#core/progress.js';
import type { MetricFunction } from '../../distance/metrics.js';
import { Merges } from '../merging/merges.js';
import { notFinite } from './errors.js';

/**
 * Single linkage under a JavaScript function. It gains nothing from batches, and Prim's minimum
 * spanning tree calls it only once for each pair.
 */
export function* prim(call: Call, metric: MetricFunction, points: HostArray): Steps<Float64Array> {
  const [n, dims] = points.shape;
  const rows = Array.from({ length: n }, (_, i) => points.data.subarray(i * dims, (i + 1) * dims));
  const merges = new Merges(n);
  const outside = new Set(rows.keys());
  const toTree = new Float64Array(n).fill(Infinity);
  const via = new Int32Array(n);
  let joined = 0;
  while (outside.size > 1) {
    outside.delete(joined);
    let closest = -1;
    for (const point of outside) {
      const distance = metric(rows[Math.min(joined, point)], rows[Math.max(joined, point)]);
      if (!Number.isFinite(distance)) {
        throw notFinite(call, joined, point, distance);
      }
      if (distance < toTree[point]) {
        toTree[point] = distance;
        via[point] = joined;
      }
      if (closest < 0 || toTree[point] < toTree[closest]) {
        closest = point;
      }
    }
    merges.add(via[closest], closest, toTree[closest]);
    joined = closest;
    yield merges.fraction;
  }
  return merges.toLinkage('height');
}
