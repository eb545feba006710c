import { pairCount } from '#kernels/contracts/condensed.js';
import { allocate } from '#kernels/storage.js';
import { Call } from '#core/call.js';
import { Centred } from '#core/centred.js';
import { toHostArray, type HostArray } from '#core/input.js';
import { NDArray } from '#core/ndarray.js';
import { isPlainObject, optionalArray, readOptions } from '#core/options.js';
import { Sample } from '#core/sample.js';
import { reduceSlices } from '#core/statistic.js';
import type { Data } from '#core/types.js';
import { checkCondensed } from './condensed.js';
import { Tree } from './tree.js';

export interface CophenetOptions {
  /** The condensed distances that the tree was built from. */
  Y?: Data | null;
}

export interface CophenetResult {
  /** The cophenetic correlation: Pearson's r between `Y` and `d`. */
  readonly c: number;
  /** The condensed cophenetic distances. */
  readonly d: NDArray<1>;
}

function copheneticDistances(call: Call, tree: Tree): Float64Array {
  const { n } = tree;
  const distances = call.guard(() => allocate('float64', pairCount(n)));
  const [{ start, end }, parents] = [tree.spans(), tree.parents()];
  // One observation's distances in leaf order, where each ancestor contributes one run.
  const byPlace = new Float64Array(n);
  for (let leaf = 0, pair = 0; leaf < n - 1; leaf++) {
    for (let node = leaf; node !== tree.root; node = parents[node]) {
      const link = parents[node];
      const sibling = tree.left(link) + tree.right(link) - node;
      byPlace.fill(tree.height(link), start[sibling], end[sibling]);
    }
    for (let other = leaf + 1; other < n; other++) {
      distances[pair++] = byPlace[start[other]];
    }
  }
  return distances;
}

function correlate(call: Call, Y: HostArray, d: HostArray): number {
  return reduceSlices(
    call,
    { Y, d },
    { axis: 0, nanPolicy: 'propagate' },
    (sample, _batch, heights) => {
      const [x, y] = [sample, new Sample(heights)].map((each) => new Centred(each).deviations);
      return x.mul(y).sum().div(x.square().sum().mul(y.square().sum()).sqrt());
    },
  );
}

/**
 * The height at which each pair of observations first shares a cluster, as a condensed vector. With
 * the original distances `Y`, also their correlation with those heights, which tells how faithful
 * the tree is (Sokal and Rohlf, 1962).
 *
 * @example
 * ```ts
 * const Z = [[0, 1, 1, 2], [2, 3, 4, 3]];
 * hierarchy.cophenet(Z); // [1, 4, 4]
 * hierarchy.cophenet(Z, [1, 5, 4]).c; // 0.971
 * ```
 */
export function cophenet(Z: Data, Y?: null | { Y?: null }): NDArray<1>;
export function cophenet(Z: Data, Y: NonNullable<Data> | { Y: NonNullable<Data> }): CophenetResult;
export function cophenet(Z: Data, Y?: Data | CophenetOptions): NDArray<1> | CophenetResult;
export function cophenet(Z: Data, second?: Data | CophenetOptions): NDArray<1> | CophenetResult {
  const call = new Call('cophenet');
  const options = isPlainObject(second) && !('data' in second) ? second : { Y: second };
  const { Y } = readOptions(call, options, { Y: optionalArray().or(null) });
  const tree = new Tree(call, Z);
  if (Y === null) {
    return new NDArray(copheneticDistances(call, tree));
  }
  const original = toHostArray(call, 'Y', Y);
  checkCondensed(call, 'Y', original.shape, tree);
  const d = new NDArray<1>(copheneticDistances(call, tree));
  return { c: correlate(call, original, d), d };
}
