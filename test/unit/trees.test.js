import { inspect } from 'node:util';
import * as tf from '@tensorflow/tfjs';
import fc from 'fast-check';
import { configure, distance, hierarchy, LimitError, NDArray, plot } from 'tensorstats';
import { range } from '../support/data.js';

const SMALL = [
  [0, 1, 1, 2],
  [2, 3, 4, 3],
];
const RUNS = { seed: 1, numRuns: 60 };

/** Any shape of tree, with heights that tie and invert. */
const trees = fc
  .array(fc.tuple(fc.nat(), fc.nat(), fc.nat(5)), { minLength: 1, maxLength: 8, size: 'max' })
  .map((merges) => {
    const open = range(merges.length + 1).map((id) => ({ id, count: 1 }));
    return merges.map(([first, second, height], row) => {
      const [a, b] = [first, second].map((pick) => open.splice(pick % open.length, 1)[0]);
      open.push({ id: merges.length + 1 + row, count: a.count + b.count });
      return [a.id, b.id, height, a.count + b.count];
    });
  });

describe('any tree', () => {
  function allOrders(node) {
    if (node.isLeaf()) {
      return [[node.id]];
    }
    const [lefts, rights] = node.children.map(allOrders);
    return lefts.flatMap((a) =>
      rights.flatMap((b) => [
        [...a, ...b],
        [...b, ...a],
      ]),
    );
  }

  test('gets the shortest of all its leaf orders, and stays the same tree', () => {
    const gaps = fc.array(fc.nat(20), { minLength: 36, maxLength: 36 });
    const property = fc.property(trees, gaps, (Z, pool) => {
      const y = pool.slice(0, (Z.length * (Z.length + 1)) / 2);
      const square = distance.squareform(y).toArray();
      const length = (order) =>
        order.slice(1).reduce((sum, leaf, i) => sum + square[leaf][order[i]], 0);
      const ordered = hierarchy.optimalLeafOrdering(Z, y);
      expect(length(hierarchy.leavesList(ordered))).toBe(
        Math.min(...allOrders(hierarchy.toTree(Z)).map(length)),
      );
      expect(hierarchy.cophenet(ordered)).toEqual(hierarchy.cophenet(Z));
    });
    fc.assert(property, RUNS);
  });

  test('is cut by cutTree into exactly as many subtrees as are asked for', () => {
    const property = fc.property(trees, (Z) => {
      for (const nClusters of range(Z.length + 1).map((i) => i + 1)) {
        const labels = hierarchy.cutTree(Z, { nClusters }).data;
        expect([...new Set(labels)]).toEqual(range(nClusters));
        expect(hierarchy.leaders(Z, labels).L).toHaveLength(nClusters);
      }
    });
    fc.assert(property, RUNS);
  });

  test("is cut by 'maxclust' into the most clusters that a height allows", () => {
    const property = fc.property(trees, fc.integer({ min: 1, max: 9 }), (Z, t) => {
      const counts = range(7).map((i) =>
        Math.max(...hierarchy.fcluster(Z, i - 1, { criterion: 'distance' })),
      );
      const found = Math.max(...hierarchy.fcluster(Z, t, { criterion: 'maxclust' }));
      expect(found).toBe(counts.find((count) => count <= t));
    });
    fc.assert(property, RUNS);
  });
});

describe('a chain of 100,000 leaves', () => {
  const n = 100_000;
  const Z = new NDArray(new Float64Array(4 * (n - 1)), [n - 1, 4]);
  for (let row = 0; row < n - 1; row++) {
    Z.data.set([row + 1, row === 0 ? 0 : n + row - 1, row + 1, row + 2], 4 * row);
  }

  test('is cut', () => {
    const labels = hierarchy.fcluster(Z, 3, { criterion: 'maxclust' });
    expect([...labels.slice(-4)]).toEqual([1, 1, 2, 3]);
    expect([...hierarchy.leaders(Z, labels).L]).toEqual([n - 2, 2 * n - 4, n - 1]);
    expect(hierarchy.isIsomorphic(labels, hierarchy.cutTree(Z, { nClusters: 3 }).data)).toBe(true);
    const monocrit = hierarchy.maxdists(Z);
    const same = hierarchy.fcluster(Z, 3, { criterion: 'maxclust_monocrit', monocrit });
    expect(hierarchy.isIsomorphic(labels, same)).toBe(true);
  });

  test('has inconsistencies at full depth', () => {
    const R = hierarchy.inconsistent(Z, { d: n });
    expect(R.get(-1, 0)).toBeCloseTo(n / 2, 8);
    expect(R.get(-1, 1)).toBeCloseTo(Math.sqrt((n * (n - 1)) / 12), 8);
    expect(R.get(-1, 2)).toBe(n - 1);
    expect(hierarchy.maxinconsts(Z, R).get(-1)).toBeCloseTo(Math.sqrt(3), 4);
  });

  test('becomes nodes that can be walked, printed and serialised', () => {
    const root = tf.tidy(() => hierarchy.toTree(Z));
    expect(root.preOrder().at(-1)).toBe(0);
    expect(inspect(root, { depth: null })).toBe(
      'ClusterNode 199998: joins 99999 and 199997 at 99999, 100000 observations',
    );
    expect(
      JSON.stringify(root).endsWith('{"id":0,"dist":0,"count":1,"left":null,"right":null}]'),
    ).toBe(true);
  });

  test('is laid out, drawn and converted', () => {
    expect(hierarchy.dendrogram(Z, { countSort: 'descending' }).leaves.at(-1)).toBe(n - 1);
    expect(plot.dendrogram(Z)).toContain('Cluster 1 (70,000)');
    expect(hierarchy.toNewick(Z).slice(0, 26)).toBe('(99999:99999,(99998:99998,');
    const { data } = hierarchy.fromMlabLinkage(hierarchy.toMlabLinkage(Z));
    expect(data.every((value, i) => value === Z.data[i])).toBe(true);
    expect([hierarchy.isValidLinkage(Z), hierarchy.isMonotonic(Z)]).toEqual([true, true]);
  });

  test('is refused at once where the work is quadratic', () => {
    expect(() => hierarchy.cophenet(Z)).toThrow(LimitError);
    expect(() => hierarchy.cutTree(Z)).toThrow(LimitError);
    expect(() =>
      hierarchy.optimalLeafOrdering(Z, { data: new Float64Array(n), shape: [n, 1] }),
    ).toThrow(LimitError);
  });
});

test('equal heights have no inconsistency, and close ones lose no digits', () => {
  const chain = (heights) =>
    heights.map((height, row) => [row + 1, row && 3 + row, height, row + 2]);
  const last = (heights) => hierarchy.inconsistent(chain(heights), { d: 3 }).toArray()[2];
  expect(last([0.1, 0.1, 0.1])).toEqual([0.1, 0, 3, 0]);
  expect(last([1e9 + 1, 1e9 + 2, 1e9 + 3])).toEqual([1e9 + 2, 1, 3, 1]);
});

test('isValidLinkage warns on request, and rejects what is no array', () => {
  const onWarning = jest.fn();
  const previous = configure({ onWarning });
  expect(hierarchy.isValidLinkage('Z')).toBe(false);
  expect(hierarchy.isValidLinkage([[0, 1, -1, 2]], { warning: true })).toBe(false);
  configure(previous);
  expect(onWarning.mock.calls.map(([{ message }]) => message)).toEqual([
    'isValidLinkage: Z is not a linkage matrix: row 0 has the distance -1',
  ]);
});

test('dendrogram takes functions and palettes', () => {
  const { ivl, colorList } = hierarchy.dendrogram(SMALL, {
    leafLabelFunc: (node) => 10 * node,
    linkColorFunc: (node) => `link ${node}`,
  });
  expect([ivl, colorList]).toEqual([
    ['20', '0', '10'],
    ['link 3', 'link 4'],
  ]);
  hierarchy.setLinkColorPalette(['teal']);
  const firstColors = [{}, { palette: ['red'] }].map(
    (options) => hierarchy.dendrogram(SMALL, options).colorList[0],
  );
  hierarchy.setLinkColorPalette(null);
  expect([...firstColors, hierarchy.dendrogram(SMALL).colorList[0]]).toEqual(['teal', 'red', 'C1']);
});

test('toNewick quotes every label that a reader could misread', () => {
  expect(hierarchy.toNewick(SMALL, { labels: ["it's (a):1;", 'a_b\n', ''] })).toBe(
    "('':4,('it''s (a):1;':1,'a_b ':1):3);",
  );
});

describe('ClusterNode', () => {
  test("has SciPy's methods", () => {
    const { root, nodes } = hierarchy.toTree(SMALL, { rd: true });
    expect(nodes.map((node) => node.getId())).toEqual(range(5));
    expect(root.getLeft()).toBe(nodes[2]);
    expect(root.getRight().getCount()).toBe(2);
    expect(root.preOrder((leaf) => `#${leaf.id}`)).toEqual(['#2', '#0', '#1']);
    expect(() => new hierarchy.ClusterNode(5, { left: root })).toThrow('both left and right');
  });

  test('is a tree for d3-hierarchy', async () => {
    const d3 = await import('../../node_modules/d3-hierarchy/dist/d3-hierarchy.js');
    const leaves = d3.hierarchy(hierarchy.toTree(SMALL)).leaves();
    expect(leaves.map(({ data, depth }) => [data.id, depth])).toEqual([
      [2, 1],
      [0, 2],
      [1, 2],
    ]);
  });
});

test('DisjointSet keeps the representative of the larger, or else the older, subset', () => {
  const sets = new hierarchy.DisjointSet('abcde');
  expect([sets.merge('d', 'b'), sets.merge('a', 'd'), sets.merge('a', 'b')]).toEqual([
    true,
    true,
    false,
  ]);
  sets.add('a');
  expect([...sets].map((x) => sets.find(x)).join('')).toBe('bbcbe');
  expect(sets.subsets()).toEqual([new Set('abd'), new Set('c'), new Set('e')]);
  expect([sets.size, sets.nSubsets, sets.subsetSize('d')]).toEqual([5, 3, 3]);
  expect([sets.connected('a', 'd'), sets.connected('a', 'c'), sets.has('z')]).toEqual([
    true,
    false,
    false,
  ]);
  expect(() => sets.find('z')).toThrow('DisjointSet.find: "z" is not an element');
});

test.each([1e-200, 1e200])('inconsistency scales with heights of %f', (factor) => {
  const tree = (unit) => [
    [0, 1, unit, 2],
    [2, 4, 3 * unit, 3],
    [3, 5, 7 * unit, 4],
  ];
  const [mean, deviation, , coefficient] = hierarchy.inconsistent(tree(factor), { d: 3 }).row(2);
  const expected = [11 / 3, Math.sqrt(28 / 3), 10 / 3 / Math.sqrt(28 / 3)];
  expect([mean / factor, deviation / factor, coefficient]).toEqual(
    expected.map((x) => expect.closeTo(x, 12)),
  );
});
