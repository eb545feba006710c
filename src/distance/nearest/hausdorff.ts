import { cast, reshape, type Tensor } from '@tensorflow/tfjs-core';
import { columns, where } from '#kernels/formula/expr.js';
import { Call } from '#core/call.js';
import { evaluate, publish } from '#core/evaluate.js';
import { isTensor, type Input } from '#core/input.js';
import { onPath } from '#core/kernel.js';
import { readOptions } from '#core/options.js';
import { seedRule } from '#core/random.js';
import { lastAxisRows } from '#core/rearrange.js';
import type { ArraysIn, ByPath, Data, Exactly, None, Together } from '#core/types.js';
import { metricSchema, type MetricOptions } from '../metrics.js';
import { checkSameColumns, Space, toObservations } from '../space.js';
import { checkIndexable, nearestRows } from './rows.js';

export interface DirectedHausdorffOptions extends MetricOptions {
  /** Has no effect: SciPy's search is randomised, and this one is not. */
  seed?: number;
}

/** For tensors, each field is a scalar tensor, and the indices are int32. */
export interface DirectedHausdorffResult<Value = number> {
  d: Value;
  /** The row of `u` that is farthest from `v`; the first, if several are. */
  index1: Value;
  /** The row of `v` that is nearest to it; the first, if several are. */
  index2: Value;
}

function toPoints(call: Call, name: string, value: unknown): Input {
  const points = toObservations(call, name, value);
  if (points.shape[0] === 0) {
    throw call.error(`${name} must have at least one row`);
  }
  return points;
}

function asVector(column: Input): Input {
  const shape = [column.shape[0]];
  return isTensor(column) ? reshape(column, shape) : { data: column.data, shape };
}

/**
 * How far a point of `u` can be from the set `v`: `maxᵢ minⱼ d(uᵢ, vⱼ)`. The Hausdorff distance is the
 * greater of the two directions. Distances that are NaN are left out, and `d` is NaN if all are.
 *
 * @example
 * ```ts
 * const { d, index1 } = distance.directedHausdorff([[0, 0], [3, 5]], [[0, 1], [-1, 0]]);
 * d; // 5
 * index1; // 1
 * ```
 */
export function directedHausdorff<
  U extends Data,
  V extends Data,
  const O extends DirectedHausdorffOptions = None,
>(
  u: U,
  v: V,
  options?: Exactly<O, DirectedHausdorffOptions>,
): ByPath<ArraysIn<Together<U, V>, O>, DirectedHausdorffResult, DirectedHausdorffResult<Tensor>>;
export function directedHausdorff(u: Data, v: Data, options?: DirectedHausdorffOptions): unknown {
  const call = new Call('directedHausdorff');
  const settings = readOptions(call, options, { ...metricSchema(), seed: seedRule() });
  const sets = [toPoints(call, 'u', u), toPoints(call, 'v', v)];
  checkSameColumns(call, { u: sets[0], v: sets[1] });
  return Space.within(call, settings, sets, (space) => {
    const [a, b] = space.rows;
    if (space.path === 'tensor') {
      checkIndexable(call, a.shape[0]);
    }
    const found = nearestRows(call, space, a, b);
    const [distances, indices] = [found.distances, found.indices].map((column) =>
      lastAxisRows(asVector(onPath(space.path, column))),
    );
    const first = where(distances.eq(distances.max()), columns(distances.cols), Infinity).min();
    const farthest = where(first.isFinite(), first, 0);
    const exprs = [distances.take(farthest), farthest, indices.take(farthest)];
    const targets = exprs.map((expr) => ({ expr, shape: [] }));
    const [d, ...rows] = evaluate(call, space.path, 1, targets);
    const [index1, index2] = rows.map((row) => (isTensor(row) ? cast(row, 'int32') : publish(row)));
    return { d: publish(d), index1, index2 };
  });
}
