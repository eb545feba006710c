import { formatCount } from '#kernels/errors.js';
import { Call } from '#core/call.js';
import { toHostArray } from '#core/input.js';
import { nullable, number, optionalArray, pairOf, readOptions } from '#core/options.js';
import { showShape } from '#core/shape.js';
import type { Data } from '#core/types.js';
import { paletteOr, paletteRule } from '../hierarchy/tree/dendrogram.js';
import { labelsRule, string, type Labels } from '../hierarchy/tree/labels.js';
import type { Layout } from '../hierarchy/tree/layout.js';
import { LABEL_GAP, ValueAxis } from './axes.js';
import { drawCells } from './cells.js';
import { ColorBar, ColorScale, heatmapColorsRule, type HeatmapColors } from './color-scale.js';
import { INK, MISSING, NEUTRAL, readColor } from './colors.js';
import { cutAt, Dimension, type Cut } from './dimension.js';
import { clamp, Figure, figureSchema, inset, type FigureOptions } from './figure.js';
import type { LegendEntry } from './legend.js';
import { boxPath, element, PathsByColor, type Box, type Content, type Markup } from './svg.js';
import { numeral } from './text.js';
import { clusterEntries, heightScale, TreeView } from './tree.js';

export interface ClusterHeatmapOptions extends FigureOptions {
  /** The linkage matrix of the rows. Without one they keep their order. */
  rowLinkage?: Data | null;
  /** The linkage matrix of the columns. Without one they keep their order. */
  columnLinkage?: Data | null;
  /** A name for each row, in the order of the data. */
  rowLabels?: Labels | null;
  /** A name for each column, in the order of the data. */
  columnLabels?: Labels | null;
  /**
   * Draws a line across the tree of the rows at this height, and colours the clusters that
   * `fcluster` finds there with the criterion `'distance'`.
   */
  cutHeight?: number | null;
  /** The colours that those clusters take in turn. */
  palette?: readonly string[] | null;
  /** By default `'diverging'`, with 0 in the middle, for values of both signs; else `'sequential'`. */
  colors?: HeatmapColors | null;
  /** The values at the two ends of the colour scale; by default it covers all finite values. */
  range?: readonly [number, number] | null;
  /** The name of the colour scale. */
  valueLabel?: string;
}

const GAP = 4;
const BAND_WIDTH = 10;
const BAR_GAP = 18;
/** The room for the axis under the tree of the rows. */
const TREE_AXIS_ROOM = 44;

function drawBands({ bands }: Cut, box: Box, rows: number): Markup {
  const pitch = box.height / rows;
  const paths = new PathsByColor();
  for (const { start, count, color } of bands) {
    paths.add(color, boxPath({ ...box, y: box.y + start * pitch, height: count * pitch }));
  }
  return element('g', { class: 'clusters' }, paths.draw('fill'));
}

/** The frame's `data-max-height` lets a page turn the place of a pointer into a height. */
function drawRowTree(layout: Layout, box: Box, cut: Cut | undefined): Markup {
  const scale = heightScale(layout);
  const view = new TreeView(layout, scale, box, 'left');
  const axis = new ValueAxis(scale, 'bottom', box.width, 'Distance');
  const frame = {
    ...box,
    fill: 'none',
    'pointer-events': 'all',
    'data-max-height': `${scale.high}`,
  };
  return element(
    'g',
    { class: 'row-tree' },
    view.links((node) => cut?.colors[node] ?? NEUTRAL),
    cut && view.cut(cut.height),
    axis.draw(inset(box, { bottom: -GAP }), true),
    element('rect', { class: 'frame', ...frame }),
  );
}

function drawColumnTree(layout: Layout, box: Box): Markup {
  const scale = heightScale(layout);
  return element(
    'g',
    { class: 'column-tree' },
    new TreeView(layout, scale, box, 'top').links(() => NEUTRAL),
    new ValueAxis(scale, 'left', box.height, '').draw(inset(box, { left: -GAP }), true),
  );
}

function legendEntries(cut: Cut | undefined, values: Float64Array): LegendEntry[] {
  const entries: LegendEntry[] = [];
  if (cut) {
    entries.push(...clusterEntries(cut.bands, 'square'));
    entries.push({
      label: `Cut at ${numeral(cut.height)}`,
      symbol: { shape: 'dashes', color: INK },
    });
  }
  if (values.includes(NaN)) {
    entries.push({ label: 'Missing', symbol: { shape: 'square', color: MISSING } });
  }
  return entries;
}

/** Shares the body of the figure out among the cells and what surrounds them. */
function drawPanels(
  body: Box,
  [rows, columns]: readonly Dimension[],
  cut: Cut | undefined,
  bar: ColorBar | undefined,
  drawGrid: (box: Box) => Markup,
): Content {
  const treeWidth = rows.layout ? clamp(0.2 * body.width, 60, 220) : 0;
  const treeHeight = columns.layout ? clamp(0.12 * body.height, 40, 120) : 0;
  const left = rows.layout ? treeWidth + GAP + (cut ? BAND_WIDTH + GAP : 0) : TREE_AXIS_ROOM;
  const room = inset(body, {
    left,
    top: treeHeight + 2 * GAP,
    right: bar ? bar.width + BAR_GAP : 0,
  });

  // Each set of labels shortens the side that the other runs along, so the first is an estimate.
  const [maxWidth, maxHeight] = [0.35 * room.width, 0.3 * room.height];
  const right = rows.axis('right', room.height, maxWidth).thickness;
  const columnAxis = columns.axis('bottom', room.width - right, maxHeight);
  const bottom = Math.max(columnAxis.thickness, rows.layout ? TREE_AXIS_ROOM : 0);
  const box = inset(room, { right, bottom });
  const bandBox = { ...box, x: box.x - GAP - BAND_WIDTH, width: BAND_WIDTH };
  return [
    drawGrid(box),
    rows.layout && drawRowTree(rows.layout, { ...box, x: body.x, width: treeWidth }, cut),
    cut && drawBands(cut, bandBox, rows.order.length),
    columns.layout && drawColumnTree(columns.layout, { ...box, y: body.y, height: treeHeight }),
    rows.axis('right', box.height, right - LABEL_GAP).draw(box),
    columnAxis.draw(box),
    bar?.draw(body.x + body.width - bar.width, box.y),
  ];
}

/**
 * Draws a matrix as coloured cells, with its rows and columns in the leaf order of their trees and
 * those trees beside it, and returns the SVG. It takes the linkage matrices ready made, so drawing
 * again with another `cutHeight` is one pass over the data.
 *
 * @example
 * ```ts
 * const data = [[0, 1], [5, 7], [1, 1]];
 * const rowLinkage = await hierarchy.linkage(data, { method: 'average' });
 * const svg = plot.clusterHeatmap(data, { rowLinkage, columnLabels: ['x', 'y'], cutHeight: 3 });
 * svg.includes('Cluster 1 (2)'); // true
 * ```
 */
export function clusterHeatmap(data: Data, options: ClusterHeatmapOptions): string {
  const call = new Call('plot.clusterHeatmap');
  const rising = pairOf(number()).where(
    'two finite numbers, the lower first',
    (ends) => ends.every(Number.isFinite) && ends[0] < ends[1],
  );
  const settings = readOptions(call, options, {
    rowLinkage: optionalArray().or(null),
    columnLinkage: optionalArray().or(null),
    rowLabels: labelsRule(),
    columnLabels: labelsRule(),
    cutHeight: nullable(number(0)).or(null),
    palette: paletteRule().or(null),
    colors: heatmapColorsRule(),
    range: nullable(rising).or(null),
    valueLabel: string().or(''),
    ...figureSchema(),
  });
  const { rowLinkage, columnLinkage, cutHeight } = settings;
  const { data: values, shape } = toHostArray(call, 'data', data);
  if (shape.length !== 2 || values.length === 0) {
    throw call.error(`data must be a matrix that is not empty, but has shape ${showShape(shape)}`);
  }
  if (rowLinkage === null && columnLinkage === null) {
    throw call.error('give rowLinkage, columnLinkage or both, as hierarchy.linkage returns them');
  }
  if (rowLinkage === null && cutHeight !== null) {
    throw call.error('cutHeight cuts the tree of the rows, so it needs rowLinkage');
  }
  const rows = new Dimension(call, 'row', shape[0], rowLinkage, settings.rowLabels);
  const columns = new Dimension(call, 'column', shape[1], columnLinkage, settings.columnLabels);
  const palette = paletteOr(settings.palette).map((color, i) =>
    readColor(call, `palette[${i}]`, color),
  );
  const cut = rows.tree && cutHeight !== null ? cutAt(rows.tree, cutHeight, palette) : undefined;

  const preferred = {
    width: clamp(24 * shape[1] + 400, 640, 960),
    height: clamp(16 * shape[0] + 200, 320, 760),
  };
  const figure = new Figure(settings, preferred, legendEntries(cut, values));
  const colors = new ColorScale(values, settings.colors, settings.range);
  const barHeight = clamp(0.4 * figure.body.height, 60, 180);
  const bar = settings.legend ? new ColorBar(colors, barHeight, settings.valueLabel) : undefined;
  const grid = { data: values, rows: rows.order, columns: columns.order };
  return figure.render(
    `Clustered heat map of a ${shape.map(formatCount).join(' × ')} matrix`,
    drawPanels(figure.body, [rows, columns], cut, bar, (box) => drawCells(grid, colors, box)),
  );
}
