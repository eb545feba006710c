import { cast, type Tensor } from '@tensorflow/tfjs-core';
import { Call } from '#core/call.js';
import { publish } from '#core/evaluate.js';
import { isTensor } from '#core/input.js';
import { onPath } from '#core/kernel.js';
import type { NDArray } from '#core/ndarray.js';
import { integer, readOptions } from '#core/options.js';
import type { ArraysIn, ByPath, Data, Exactly, None, Together } from '#core/types.js';
import { metricSchema, type MetricOptions } from '../metrics.js';
import { checkSameColumns, Space, toObservations } from '../space.js';
import { nearestRows } from './rows.js';

/** For tensors, this is `KNearestResult<Tensor, Tensor>`, with `indices` an int32 tensor `[n, k]`. */
export interface KNearestResult<Distances = NDArray<2>, Indices = Int32Array> {
  /** `[n, k]`, each row in ascending order. */
  distances: Distances;
  /** The rows of `XB` at those distances. Neighbour `j` of row `i` is at `i * k + j`. */
  indices: Indices;
}

/**
 * The `k` rows of `XB` that are nearest to each row of `XA`, found without holding the matrix of
 * distances. The search is exact. Among equal distances the lowest index comes first, and NaN comes
 * last. If `XA` is `XB`, each row is among its own neighbours.
 *
 * @example
 * ```ts
 * const { distances, indices } = distance.kNearest([[0, 0]], [[6, 8], [0, 1], [3, 4]], 2);
 * distances; // [[1, 5]]
 * indices; // [1, 2]
 * ```
 */
export function kNearest<A extends Data, B extends Data, const O extends MetricOptions = None>(
  XA: A,
  XB: B,
  k: number,
  options?: Exactly<O, MetricOptions>,
): ByPath<ArraysIn<Together<A, B>, O>, KNearestResult, KNearestResult<Tensor, Tensor>>;
export function kNearest(XA: Data, XB: Data, k: number, options?: MetricOptions): unknown {
  const call = new Call('kNearest');
  const sets = [toObservations(call, 'XA', XA), toObservations(call, 'XB', XB)];
  checkSameColumns(call, { XA: sets[0], XB: sets[1] });
  const [available] = sets[1].shape;
  integer(1, available)
    .where(`an integer from 1 to the number of rows of XB, ${available}`, () => true)
    .read(call, 'k', k);
  const settings = readOptions(call, options, metricSchema());
  return Space.within(call, settings, sets, (space) => {
    const [a, b] = space.rows;
    const found = nearestRows(call, space, a, b, { k });
    const indices = onPath(space.path, found.indices);
    return {
      distances: publish(onPath(space.path, found.distances)),
      indices: isTensor(indices) ? cast(indices, 'int32') : new Int32Array(indices.data),
    };
  });
}
