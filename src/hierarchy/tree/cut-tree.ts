import { allocate } from '#kernels/storage.js';
import { Call } from '#core/call.js';
import { toHostArray } from '#core/input.js';
import { NDArray } from '#core/ndarray.js';
import { integer, number, optionalArray, readOptions, type Rule } from '#core/options.js';
import { showShape } from '#core/shape.js';
import type { Data } from '#core/types.js';
import { Tree } from './tree.js';

export interface CutTreeOptions {
  /** The number of clusters, or a list of such numbers. */
  nClusters?: Data | null;
  /** The height to cut just below, or a list of such heights. */
  height?: Data | null;
}

/** The links by rising height. Of equal ones the deeper comes first, and then the one on the left. */
function mergeOrder(tree: Tree, heights: Float64Array): number[] {
  const links = [tree.root];
  for (const link of links) {
    links.push(...[tree.right(link), tree.left(link)].filter((child) => !tree.isLeaf(child)));
  }
  return links.reverse().sort((a, b) => heights[a - tree.n] - heights[b - tree.n]);
}

function readCuts(call: Call, name: string, value: unknown, rule: Rule<number>): number[] {
  const { data, shape } = toHostArray(call, name, value);
  if (shape.length > 1) {
    throw call.error(`${name} must be a number or a list, but has shape ${showShape(shape)}`);
  }
  return Array.from(data, (cut, i) => rule.read(call, shape.length ? `${name}[${i}]` : name, cut));
}

/** How many merges come before each cut. */
function countMerges(
  call: Call,
  heights: Float64Array,
  { nClusters, height }: { nClusters: unknown; height: unknown },
): number[] {
  const n = heights.length + 1;
  if (nClusters !== null && height !== null) {
    throw call.error('give either nClusters or height, not both');
  }
  if (nClusters !== null) {
    return readCuts(call, 'nClusters', nClusters, integer(1)).map((k) => Math.max(n - k, 0));
  }
  if (height !== null) {
    return readCuts(call, 'height', height, number()).map((cut) =>
      heights.reduce((below, link) => below + Number(link < cut), 0),
    );
  }
  return Array.from({ length: n }, (_, merges) => merges);
}

/**
 * Cuts a tree at several places, by default after every merge. The result has a row for each
 * observation and a column for each cut, in which clusters are numbered from 0 by their first member.
 *
 * @example
 * ```ts
 * hierarchy.cutTree([[0, 1, 1, 2], [2, 3, 4, 3]], { nClusters: [2, 3] }); // [[0, 0], [0, 1], [1, 2]]
 * ```
 */
export function cutTree(Z: Data, options?: CutTreeOptions): NDArray<2> {
  const call = new Call('cutTree');
  const schema = { nClusters: optionalArray().or(null), height: optionalArray().or(null) };
  const settings = readOptions(call, options, schema);
  const tree = new Tree(call, Z);
  const { n } = tree;
  // With an inversion, a link cannot be made before the higher ones beneath it.
  const heights = tree.maxHeights();
  const cuts = countMerges(call, heights, settings);
  const labels = call.guard(() => allocate('float64', n * cuts.length));
  const links = mergeOrder(tree, heights);
  const nodes = new Int32Array(tree.root + 1).map((_, node) => node);

  cuts.forEach((merges, column) => {
    const tops = nodes.slice();
    for (let i = merges - 1; i >= 0; i--) {
      tops[tree.left(links[i])] = tops[tree.right(links[i])] = tops[links[i]];
    }
    const numbers = new Int32Array(tops.length).fill(-1);
    for (let leaf = 0, clusters = 0; leaf < n; leaf++) {
      if (numbers[tops[leaf]] < 0) {
        numbers[tops[leaf]] = clusters++;
      }
      labels[leaf * cuts.length + column] = numbers[tops[leaf]];
    }
  });
  return new NDArray(labels, [n, cuts.length] as const);
}
