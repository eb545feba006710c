// A tree drawn in a box, for the dendrogram and the heat map.
import { formatCount } from '#kernels/errors.js';
import type { Layout } from '../hierarchy/tree/layout.js';
import { isHorizontal, type Side } from './axes.js';
import { INK, NEUTRAL } from './colors.js';
import { clamp } from './figure.js';
import { DASHES, type LegendEntry } from './legend.js';
import { Scale } from './scale.js';
import { element, linePath, PathsByColor, px, type Box, type Markup } from './svg.js';

/** More clusters than the default palette has colours could not be told apart in a legend. */
const MAX_LEGEND_CLUSTERS = 9;

export interface Cluster {
  /** The label that `fcluster` gives it. */
  readonly label: number;
  readonly count: number;
  readonly color: string;
}

export function clusterEntries(clusters: Cluster[], shape: 'line' | 'square'): LegendEntry[] {
  const entries = clusters.slice(0, MAX_LEGEND_CLUSTERS).map(({ label, count, color }) => ({
    label: `Cluster ${label} (${formatCount(count)})`,
    symbol: { shape, color },
  }));
  const rest = clusters.length - entries.length;
  return rest > 0 ? [...entries, { label: `and ${formatCount(rest)} more` }] : entries;
}

/** From 0 to a little above the highest link. */
export function heightScale({ links }: Layout): Scale {
  const highest = links.reduce((height, link) => Math.max(height, link.height), 0);
  return new Scale(0, highest > 1e-300 ? 1.04 * highest : 1);
}

export class TreeView {
  /** `root` is the side of the box that the tree grows towards. */
  constructor(
    private readonly layout: Layout,
    private readonly scale: Scale,
    private readonly box: Box,
    private readonly root: Side,
  ) {}

  links(colorOf: (node: number) => string): Markup {
    const { leaves, links } = this.layout;
    const upright = isHorizontal(this.root);
    const [rise, cross] = upright ? ['V', 'H'] : ['H', 'V'];
    const paths = new PathsByColor();
    for (const { node, height, first, second } of links) {
      const along = px(this.along(first.position));
      const foot = px(this.level(first.height));
      const start = upright ? `M${along} ${foot}` : `M${foot} ${along}`;
      const bar = `${rise}${px(this.level(height))}${cross}${px(this.along(second.position))}`;
      paths.add(colorOf(node), `${start}${bar}${rise}${px(this.level(second.height))}`);
    }
    const pitch = (upright ? this.box.width : this.box.height) / leaves.length;
    // A path inherits this stroke if the viewer does not know its own colour.
    const style = { fill: 'none', stroke: NEUTRAL, 'stroke-width': clamp(pitch / 4, 0.9, 1.5) };
    return element('g', { class: 'links', ...style }, paths.draw('stroke'));
  }

  /** A dashed line across the tree. */
  cut(height: number): Markup {
    const last = this.layout.leaves.length - 0.5;
    const d = linePath(...this.point(-0.5, height), ...this.point(last, height));
    return element('path', { class: 'cut', d, stroke: INK, 'stroke-dasharray': DASHES });
  }

  /** The point at a height above a leaf's position. */
  point(position: number, height: number): [number, number] {
    const [along, level] = [this.along(position), this.level(height)];
    return isHorizontal(this.root) ? [along, level] : [level, along];
  }

  private along(position: number): number {
    const { x, y, width, height } = this.box;
    const fraction = (position + 0.5) / this.layout.leaves.length;
    return isHorizontal(this.root) ? x + fraction * width : y + fraction * height;
  }

  private level(height: number): number {
    const { box, root } = this;
    const risen = this.scale.fraction(height);
    const fraction = root === 'top' || root === 'left' ? 1 - risen : risen;
    return isHorizontal(root) ? box.y + fraction * box.height : box.x + fraction * box.width;
  }
}
