import type { Call } from '#core/call.js';
import type { HostArray } from '#core/input.js';
import type { Progress } from '#core/progress.js';
import type { Space } from '../../distance/space.js';
import type { LinkageMethod } from '../merging/index.js';
import { boruvka } from './boruvka.js';
import { Centres, type CentreMethod } from './centres.js';
import { closestPairs } from './closest-pairs.js';
import { prim } from './prim.js';
import { hostCopy } from './queries.js';

export type MatrixFreeMethod = 'single' | CentreMethod;

/** Whether a method can work from the observations, without their matrix of distances. */
export function isMatrixFree(method: LinkageMethod): method is MatrixFreeMethod {
  return ['single', 'ward', 'centroid', 'median'].includes(method);
}

/** Clusters observations in O(n·d) memory, and returns the rows of the linkage matrix. */
export async function mergeWithoutMatrix(
  call: Call,
  space: Space,
  method: MatrixFreeMethod,
  progress: Progress,
): Promise<Float64Array> {
  const { metric, rows, weights } = space;
  if (typeof metric === 'function') {
    return progress.run(prim(call, metric, rows[0] as HostArray));
  }
  if (method === 'single') {
    return boruvka(call, space, progress);
  }
  const points = await hostCopy(call, rows[0]);
  const w = weights.length > 0 ? await hostCopy(call, weights[0]) : undefined;
  const centres = call.guard(() => new Centres(points, method, w));
  return closestPairs(call, space.path, centres, progress);
}
