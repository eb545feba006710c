import { formatCount } from '#kernels/errors.js';
import { Call } from '#core/call.js';
import { boolean, readOptions } from '#core/options.js';
import type { Data } from '#core/types.js';
import {
  buildDendrogram,
  layoutSchema,
  type Dendrogram,
  type DendrogramLayoutOptions,
} from '../hierarchy/tree/dendrogram.js';
import { clusterTops } from '../hierarchy/tree/fcluster.js';
import { string } from '../hierarchy/tree/labels.js';
import { Tree } from '../hierarchy/tree/tree.js';
import { isHorizontal, ItemAxis, ValueAxis } from './axes.js';
import { INK, MUTED, readColor } from './colors.js';
import { clamp, Figure, figureSchema, inset, type FigureOptions } from './figure.js';
import type { LegendEntry } from './legend.js';
import { element, px, type Markup } from './svg.js';
import { numeral, widest } from './text.js';
import { clusterEntries, heightScale, TreeView } from './tree.js';

export interface DendrogramPlotOptions extends DendrogramLayoutOptions, FigureOptions {
  /** The name of the axis of heights; `'Distance'` by default. */
  axisLabel?: string;
  /** Leaves the labels of the leaves out. */
  noLabels?: boolean;
  /** Marks the heights of the links that truncation hides, on the stems of their leaves. */
  showContracted?: boolean;
}

const OPPOSITE = { top: 'bottom', bottom: 'top', left: 'right', right: 'left' } as const;
const AXIS_GAP = 6;

function legendEntries(
  tree: Tree,
  { colors, threshold }: Dendrogram,
  colorOf: (node: number) => string,
): LegendEntry[] {
  const reachesThreshold = tree.maxHeights().map((height) => Number(height >= threshold));
  const clusters = clusterTops(tree, reachesThreshold, 0).flatMap((top, i) =>
    colors.has(top) ? [{ label: i + 1, count: tree.count(top), color: colorOf(top) }] : [],
  );
  return clusterEntries(clusters, 'line');
}

function contractedMarks(tree: Tree, { leaves }: Dendrogram, view: TreeView): Markup {
  const positions = new Int32Array(tree.root + 1).fill(-1);
  leaves.forEach((node, position) => (positions[node] = position));
  // Marks that fall on the same spot are drawn once.
  const dots = new Set<string>();
  for (let node = tree.root; node >= tree.n; node--) {
    if (positions[node] >= 0) {
      positions[tree.left(node)] = positions[tree.right(node)] = positions[node];
      dots.add(`M${view.point(positions[node], tree.height(node)).map(px).join(' ')}h0`);
    }
  }
  const style = { stroke: MUTED, 'stroke-width': 4, 'stroke-linecap': 'round' };
  return element('path', { class: 'contracted', d: [...dots].join(''), ...style });
}

/**
 * Draws a linkage matrix as a tree, and returns the SVG. The layout, the truncation and the colours
 * are those of `hierarchy.dendrogram`.
 *
 * @example
 * ```ts
 * const Z = await hierarchy.linkage([[0], [1], [5]]);
 * const svg = plot.dendrogram(Z, { labels: ['a', 'b', 'c'], orientation: 'left' });
 * svg.startsWith('<svg'); // true
 * ```
 */
export function dendrogram(Z: Data, options?: DendrogramPlotOptions): string {
  const call = new Call('plot.dendrogram');
  const settings = readOptions(call, options, {
    ...layoutSchema(),
    ...figureSchema(),
    axisLabel: string().or('Distance'),
    noLabels: boolean().or(false),
    showContracted: boolean().or(false),
  });
  const { orientation, linkColorFunc } = settings;
  settings.palette?.forEach((color, i) => readColor(call, `palette[${i}]`, color));
  readColor(call, 'aboveThresholdColor', settings.aboveThresholdColor);
  const tree = new Tree(call, Z);
  tree.checkFinite(call);
  const layout = buildDendrogram(call, tree, settings);
  const { leaves, threshold } = layout;
  const scale = heightScale(layout);
  const source = linkColorFunc ? 'the result of linkColorFunc' : 'each entry of palette';
  const colorOf = (node: number): string =>
    readColor(call, source, layout.colors.get(node) ?? 'C0');

  const entries = linkColorFunc ? [] : legendEntries(tree, layout, colorOf);
  const showsCut = !linkColorFunc && threshold > 0 && threshold <= scale.high;
  if (showsCut) {
    entries.push({
      label: `Threshold ${numeral(threshold)}`,
      symbol: { shape: 'dashes', color: INK },
    });
  }
  const upright = isHorizontal(orientation);
  const labelRoom = settings.noLabels ? 0 : Math.min(widest(layout.labels), 200);
  const breadth = clamp(16 * leaves.length + 60, upright ? 520 : 240, 960);
  const preferred = upright
    ? { width: breadth, height: 340 + labelRoom }
    : { width: 440 + labelRoom, height: breadth };
  const figure = new Figure(settings, preferred, entries);

  const { body } = figure;
  const [along, across] = upright ? [body.width, body.height] : [body.height, body.width];
  const [axisSide, leafSide] = [upright ? 'left' : 'bottom', OPPOSITE[orientation]] as const;
  const axis = new ValueAxis(scale, axisSide, 0.8 * across, settings.axisLabel);
  const length = along - axis.thickness - AXIS_GAP;
  // A sample of mere indices would tell nothing.
  const isNamed = settings.labels !== null || settings.leafLabelFunc !== null;
  const showsLabels = !settings.noLabels && (isNamed || ItemAxis.fits(leaves.length, length));
  const labels = new ItemAxis(showsLabels ? layout.labels : [], leafSide, length, 0.4 * across);
  const frame = inset(body, { [axisSide]: axis.thickness, [leafSide]: labels.thickness });
  const box = inset(frame, { [axisSide]: AXIS_GAP });
  const view = new TreeView(layout, scale, box, orientation);

  return figure.render(
    `Dendrogram of ${formatCount(tree.n)} observations`,
    axis.draw(frame, orientation === 'top' || orientation === 'left'),
    view.links(colorOf),
    settings.showContracted && contractedMarks(tree, layout, view),
    showsCut && view.cut(threshold),
    labels.draw(box),
  );
}
