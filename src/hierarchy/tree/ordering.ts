import { Call } from '#core/call.js';
import { isTensor, toHostArray, toInput, type Input } from '#core/input.js';
import { NDArray } from '#core/ndarray.js';
import { readOptions } from '#core/options.js';
import type { Data } from '#core/types.js';
import { metricSchema, type MetricOptions, type MetricSettings } from '../../distance/metrics.js';
import { Space } from '../../distance/space.js';
import { checkCondensed } from './condensed.js';
import { checkOrderingSize, shortestOrder } from './shortest-order.js';
import { Tree } from './tree.js';

function readDistances(call: Call, tree: Tree, y: Input, settings: MetricSettings): Float64Array {
  if (y.shape.length !== 2) {
    checkCondensed(call, 'y', y.shape, tree);
    return toHostArray(call, 'y', y).data;
  }
  if (y.shape[0] !== tree.n) {
    throw call.error(`y must have the ${tree.n} observations of Z, but has ${y.shape[0]} rows`);
  }
  // WebGPU cannot hand over its distances synchronously, so they are measured on the host.
  const onHost = { ...settings };
  for (const name of ['w', 'V', 'VI'] as const) {
    if (isTensor(settings[name])) {
      onHost[name] = toHostArray(call, name, settings[name]);
    }
  }
  return Space.within(call, onHost, [toHostArray(call, 'y', y)], (space) => {
    const [rows] = space.rows;
    return toHostArray(call, 'y', space.distances(space.pairs(rows), rows)).data;
  });
}

/**
 * The same tree with its links flipped so that the distances between neighbouring leaves have the
 * least sum (Bar-Joseph, Gifford and Jaakkola, 2001). `y` holds the observations or their condensed
 * distances. It takes O(n²) memory and at worst O(n³) time.
 *
 * @example
 * ```ts
 * const Z = hierarchy.optimalLeafOrdering([[0, 1, 1, 2], [2, 3, 4, 3]], [[0], [1], [5]]);
 * hierarchy.leavesList(Z); // [2, 1, 0]
 * ```
 */
export function optimalLeafOrdering(Z: Data, y: Data, options?: MetricOptions): NDArray<2> {
  const call = new Call('optimalLeafOrdering');
  const settings = readOptions(call, options, metricSchema());
  const tree = new Tree(call, Z);
  checkOrderingSize(call, tree.n);
  const distances = readDistances(call, tree, toInput(call, 'y', y), settings);
  const bad = distances.findIndex((distance) => !Number.isFinite(distance));
  if (bad >= 0) {
    throw call.error(`distances must be finite, but condensed entry ${bad} is ${distances[bad]}`);
  }
  const steps = shortestOrder(call, tree, distances);
  let step = steps.next();
  while (!step.done) {
    step = steps.next();
  }
  return new NDArray(step.value, [tree.n - 1, 4] as const);
}
