import type { Tree } from './tree.js';

/** For each row of a tree, the moments of the heights in a number of levels from that link down. */
export interface Window {
  readonly count: Float64Array;
  /** The mean less the link's own height, so that close heights lose no digits. */
  readonly offset: Float64Array;
  /** The root of the sum of squared deviations from the mean, which stays in range as that may not. */
  readonly norm: Float64Array;
  /** The row whose window ends just above this link; negative if the root is too near. */
  readonly above: Int32Array;
}

/** The window as deep as both together, by the pooling of moments of Chan, Golub and LeVeque. */
function stack(tree: Tree, upper: Window, lower: Window): Window {
  const [count, offset, norm] = [upper.count.slice(), upper.offset.slice(), upper.norm.slice()];
  const above = upper.above.map((top) => (top < 0 ? top : lower.above[top]));
  upper.above.forEach((top, row) => {
    if (top >= 0) {
      const step = tree.height(tree.n + row) - tree.height(tree.n + top);
      const gap = step + lower.offset[row] - offset[top];
      const total = count[top] + lower.count[row];
      offset[top] += (gap * lower.count[row]) / total;
      const between = gap * Math.sqrt((count[top] * lower.count[row]) / total);
      norm[top] = Math.hypot(norm[top], lower.norm[row], between);
      count[top] = total;
    }
  });
  return { count, offset, norm, above };
}

/** Builds the window by doubling, in O(n log depth). It always holds the link itself. */
export function windowOfDepth(tree: Tree, depth: number): Window {
  const rows = tree.n - 1;
  const oneLevel: Window = {
    count: new Float64Array(rows).fill(1),
    offset: new Float64Array(rows),
    norm: new Float64Array(rows),
    above: tree
      .parents()
      .subarray(tree.n)
      .map((parent) => parent - tree.n),
  };
  let window = oneLevel;
  for (const bit of Math.min(depth, rows).toString(2).slice(1)) {
    window = stack(tree, window, window);
    if (bit === '1') {
      window = stack(tree, window, oneLevel);
    }
  }
  return window;
}
