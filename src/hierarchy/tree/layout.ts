// Where the links and leaves of a dendrogram go, for `hierarchy.dendrogram` and for the plots.
import type { Tree } from './tree.js';

/** Which child of a link comes first. `true` is `'ascending'`, and `false` keeps the order of `Z`. */
export type DendrogramSort = boolean | 'ascending' | 'descending';

export type TruncateMode = 'lastp' | 'level' | 'mtica' | 'none' | null;

export interface Arrangement {
  p: number;
  truncateMode: TruncateMode;
  countSort: DendrogramSort;
  distanceSort: DendrogramSort;
}

/** Where a leg of a link ends. Leaves stand at the positions 0, 1, … and at height 0. */
export interface Joint {
  readonly node: number;
  readonly position: number;
  readonly height: number;
}

export interface Link extends Joint {
  readonly first: Joint;
  readonly second: Joint;
}

export interface Layout {
  /** The observations and contracted clusters, from left to right. */
  readonly leaves: number[];
  /** From left to right, each after those beneath it. */
  readonly links: Link[];
  /** The nodes of the links, each between those of its two sides. */
  readonly inOrder: number[];
}

function isContracted(tree: Tree, node: number, level: number, how: Arrangement): boolean {
  if (how.p === 0) {
    return false;
  }
  if (how.truncateMode === 'lastp') {
    return node < 2 * tree.n - how.p;
  }
  // SciPy always opens the link of the first row.
  const byLevel = how.truncateMode === 'level' || how.truncateMode === 'mtica';
  return byLevel && level > how.p && node > tree.n;
}

function sortedChildren(tree: Tree, node: number, how: Arrangement): [number, number] {
  const [left, right] = [tree.left(node), tree.right(node)];
  const sort = how.countSort || how.distanceSort;
  const key = (child: number): number => (how.countSort ? tree.count(child) : tree.height(child));
  const leftIsGreater = key(left) > key(right);
  const swaps = sort === 'descending' ? !leftIsGreater : sort && leftIsGreater;
  return swaps ? [right, left] : [left, right];
}

export function layOut(tree: Tree, how: Arrangement): Layout {
  const layout: Layout = { leaves: [], links: [], inOrder: [] };
  // The links between the root and here, each with its first side once that is finished.
  const path: { node: number; second: number; first?: Joint }[] = [];

  function descend(top: number): Joint {
    let node = top;
    while (!tree.isLeaf(node) && !isContracted(tree, node, path.length, how)) {
      const [first, second] = sortedChildren(tree, node, how);
      path.push({ node, second });
      node = first;
    }
    return { node, position: layout.leaves.push(node) - 1, height: 0 };
  }

  let finished = descend(tree.root);
  for (let open = path.at(-1); open; open = path.at(-1)) {
    const { node, first } = open;
    if (first) {
      const position = (first.position + finished.position) / 2;
      const link = { node, position, height: tree.height(node), first, second: finished };
      layout.links.push(link);
      finished = link;
      path.pop();
    } else {
      open.first = finished;
      layout.inOrder.push(node);
      finished = descend(open.second);
    }
  }
  return layout;
}
