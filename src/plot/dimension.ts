// The rows or the columns of a heat map: their order, their labels and their tree.
import type { Call } from '#core/call.js';
import { clusterTops } from '../hierarchy/tree/fcluster.js';
import { readLabels, type Labels } from '../hierarchy/tree/labels.js';
import { layOut, type Layout } from '../hierarchy/tree/layout.js';
import { Tree } from '../hierarchy/tree/tree.js';
import { ItemAxis, type Side } from './axes.js';
import type { Cluster } from './tree.js';

/** A cluster, with its places in leaf order. */
export interface Band extends Cluster {
  readonly start: number;
}

export interface Cut {
  readonly height: number;
  /** In leaf order. */
  readonly bands: Band[];
  /** The colour of each node within a cluster. */
  readonly colors: (string | undefined)[];
}

export class Dimension {
  readonly order: readonly number[];
  readonly tree?: Tree;
  readonly layout?: Layout;
  private readonly names?: string[];

  constructor(
    call: Call,
    kind: 'row' | 'column',
    count: number,
    linkage: unknown,
    labels: Labels | null,
  ) {
    if (linkage !== null) {
      this.tree = new Tree(call, linkage, `${kind}Linkage`);
      this.tree.checkFinite(call);
      if (this.tree.n !== count) {
        throw call.error(
          `${kind}Linkage must join the ${count} ${kind}s of data, but joins ${this.tree.n}`,
        );
      }
      this.layout = layOut(this.tree, {
        p: 0,
        truncateMode: null,
        countSort: false,
        distanceSort: false,
      });
    }
    this.order = this.layout?.leaves ?? Array.from({ length: count }, (_, i) => i);
    this.names = labels ? readLabels(call, `${kind}Labels`, labels, count) : undefined;
  }

  /** Without names it shows the indices, but only if all of them fit. */
  axis(side: Side, length: number, maxThickness: number): ItemAxis {
    const { names, order } = this;
    const shown = names || ItemAxis.fits(order.length, length) ? order : [];
    return new ItemAxis(
      shown.map((i) => names?.[i] ?? String(i)),
      side,
      length,
      maxThickness,
    );
  }
}

/** The clusters of `fcluster` at a distance, coloured in leaf order so that neighbours differ. */
export function cutAt(tree: Tree, height: number, palette: readonly string[]): Cut {
  const { start, end } = tree.spans();
  const colors = new Array<string | undefined>(tree.root + 1);
  const bands = clusterTops(tree, tree.maxHeights(), height)
    .map((top, i) => ({ top, label: i + 1 }))
    .sort((a, b) => start[a.top] - start[b.top])
    .map(({ top, label }, i) => {
      const color = palette[i % palette.length];
      colors[top] = color;
      return { label, color, start: start[top], count: end[top] - start[top] };
    });
  for (let node = tree.root; node >= tree.n; node--) {
    colors[tree.left(node)] ??= colors[node];
    colors[tree.right(node)] ??= colors[node];
  }
  return { height, bands, colors };
}
