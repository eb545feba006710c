import { Call } from '#core/call.js';
import { number, readOptions } from '#core/options.js';
import { labelsRule, string, type Labels } from '../hierarchy/tree/labels.js';
import { ItemAxis, ValueAxis } from './axes.js';
import { ACCENT, GRID, INK } from './colors.js';
import {
  isTestResult,
  readComparisons,
  type Comparison,
  type ComparisonResult,
  type IntervalEnds,
} from './comparisons.js';
import { clamp, Figure, figureSchema, inset, type FigureOptions } from './figure.js';
import { DASHES, type LegendEntry } from './legend.js';
import { finiteRange, Scale } from './scale.js';
import { element, linePath, PathsByColor, px, type Box, type Markup } from './svg.js';
import { numeral } from './text.js';

export interface IntervalsOptions extends FigureOptions {
  /** The level of a test's intervals; 0.95 by default. For bare intervals it only names the axis. */
  confidenceLevel?: number;
  /** A name for each group, the control aside. */
  labels?: Labels | null;
  /** The name of the control in Dunnett's test; `'control'` by default. */
  controlLabel?: string;
  /** The value that means no effect; 0 by default. */
  reference?: number;
  /** The name of the axis. By default it tells what is shown, and at which level. */
  axisLabel?: string;
}

/** For the intervals that include the reference. */
const PALE = '#8b93a1';
const ROW_HEIGHT = 26;
const AXIS_ROOM = 44;
const GAP = 8;

function formatPvalue(pvalue: number): string {
  if (Number.isNaN(pvalue)) {
    return '';
  }
  return pvalue < 0.001 ? 'p < 0.001' : `p = ${pvalue.toFixed(3)}`;
}

function describeAxis(rows: readonly Comparison[], level: number | undefined): string {
  const interval = level ? `${numeral(100 * level, 10)}% confidence interval` : 'Interval';
  const hasEstimates = rows.some(({ estimate }) => !Number.isNaN(estimate));
  return hasEstimates ? `Difference of means, with ${interval}` : interval;
}

function drawRows(
  rows: readonly Comparison[],
  box: Box,
  xOf: (value: number) => number,
  reference: number,
): Markup {
  const pitch = box.height / rows.length;
  const reach = Math.min(4, pitch / 4);
  const hasRoom = reach >= 1;
  const [lines, dots] = [new PathsByColor(), new PathsByColor()];

  /** A finite end gets a cap, and an infinite one an arrow. */
  function end(value: number, y: number): string {
    const x = xOf(value);
    if (Number.isFinite(value)) {
      return linePath(x, y - reach, x, y + reach);
    }
    const back = x - Math.sign(value) * 1.5 * reach;
    return `${linePath(back, y - reach, x, y)}L${px(back)} ${px(y + reach)}`;
  }

  rows.forEach(({ low, high, estimate }, i) => {
    const y = box.y + (i + 0.5) * pitch;
    const color = low > reference || high < reference ? ACCENT : PALE;
    if (low <= high) {
      lines.add(color, `M${px(xOf(low))} ${px(y)}H${px(xOf(high))}`);
      lines.add(color, hasRoom ? end(low, y) + end(high, y) : '');
    }
    if (Number.isFinite(estimate)) {
      dots.add(color, `M${px(xOf(estimate))} ${px(y)}h0`);
    }
  });
  const dotStyle = { 'stroke-width': Math.max(2 * reach, 1.5), 'stroke-linecap': 'round' };
  return element(
    'g',
    { class: 'intervals', fill: 'none', 'stroke-width': clamp(pitch / 2, 0.2, 1.6) },
    lines.draw('stroke'),
    element('g', dotStyle, dots.draw('stroke')),
  );
}

/**
 * Draws confidence intervals, one to a row, and returns the SVG. It takes the result of
 * `stats.dunnett` (each group less the control), of `stats.tukeyHsd` (each pair once), or bare
 * `{ low, high }`. Intervals that exclude the reference stand out, and an infinite end is an arrow.
 *
 * @example
 * ```ts
 * const svg = plot.intervals({ low: [-1, 0.5], high: [2, Infinity] }, { labels: ['a', 'b'] });
 * svg.startsWith('<svg'); // true
 * ```
 */
export function intervals(
  result: ComparisonResult | IntervalEnds,
  options?: IntervalsOptions,
): string {
  const call = new Call('plot.intervals');
  const level = number().where('a number between 0 and 1', (value) => value > 0 && value < 1);
  const settings = readOptions(call, options, {
    confidenceLevel: level.or(undefined),
    labels: labelsRule(),
    controlLabel: string().or(undefined),
    reference: number().where('a finite number', Number.isFinite).or(0),
    axisLabel: string().or(undefined),
    ...figureSchema(),
  });
  const { reference, confidenceLevel = 0.95 } = settings;
  const rows = readComparisons(call, result, confidenceLevel, settings);
  const values = rows.flatMap(({ low, high, estimate }) => [low, high, estimate]);
  const isOpen = values.some((value) => Math.abs(value) === Infinity);
  const scale = new Scale(...finiteRange([reference, ...values])).padded(isOpen ? 0.15 : 0.05);

  const entries: LegendEntry[] = [
    { label: `Excludes ${numeral(reference, 6)}`, symbol: { shape: 'line', color: ACCENT } },
    { label: `Includes ${numeral(reference, 6)}`, symbol: { shape: 'line', color: PALE } },
  ];
  const height = clamp(ROW_HEIGHT * rows.length, 2 * ROW_HEIGHT, 900) + AXIS_ROOM;
  const figure = new Figure(settings, { width: 640, height }, entries);
  const room = inset(figure.body, { bottom: AXIS_ROOM });
  const beside = (side: 'left' | 'right', labels: string[]): ItemAxis =>
    new ItemAxis(labels, side, room.height, 0.35 * room.width);
  const names = beside(
    'left',
    rows.map(({ label }) => label),
  );
  const pvalues = beside(
    'right',
    rows.map(({ pvalue }) => formatPvalue(pvalue)),
  );
  const between = inset(room, { left: names.thickness, right: pvalues.thickness });
  const box = inset(between, { left: GAP, right: GAP });

  const knownLevel = isTestResult(result) ? confidenceLevel : settings.confidenceLevel;
  const axisLabel = settings.axisLabel ?? describeAxis(rows, knownLevel);
  const axis = new ValueAxis(scale, 'bottom', box.width, axisLabel);
  const xOf = (value: number): number => box.x + scale.fraction(value) * box.width;
  const rule = (value: number): string =>
    linePath(xOf(value), box.y, xOf(value), box.y + box.height);
  return figure.render(
    'Plot of confidence intervals',
    element('path', { d: axis.ticks.map(({ value }) => rule(value)).join(''), stroke: GRID }),
    drawRows(rows, box, xOf, reference),
    element('path', {
      class: 'reference',
      d: rule(reference),
      stroke: INK,
      'stroke-dasharray': DASHES,
    }),
    axis.draw(box, false),
    names.draw(between),
    pvalues.thickness > 0 && pvalues.draw(between),
  );
}
