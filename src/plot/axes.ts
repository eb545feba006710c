import { MUTED } from './colors.js';
import type { Scale, Tick } from './scale.js';
import { element, linePath, type Box, type Markup } from './svg.js';
import { FONT_SIZE, text, widest } from './text.js';

export type Side = 'top' | 'bottom' | 'left' | 'right';

const TICK_LENGTH = 4;
const TICK_FONT_SIZE = 11;
const SMALLEST_FONT_SIZE = 8;
const SMALLEST_LEVEL_FONT_SIZE = 9.5;
const LINE_HEIGHT = 1.15;
export const LABEL_GAP = 6;

export function isHorizontal(side: Side): boolean {
  return side === 'top' || side === 'bottom';
}

/** The point at a fraction of one side of a box, from the left or the top, and `away` outside it. */
function beside(box: Box, side: Side, fraction: number, away: number): [number, number] {
  const { x, y, width, height } = box;
  return isHorizontal(side)
    ? [x + fraction * width, side === 'top' ? y - away : y + height + away]
    : [side === 'left' ? x - away : x + width + away, y + fraction * height];
}

/** A ruler of values along one side of a box. */
export class ValueAxis {
  readonly ticks: Tick[];
  /** The room that it takes beside the box. */
  readonly thickness: number;
  private readonly labelRoom: number;

  /** `length` need only be about right: it sets the number of ticks. */
  constructor(
    private readonly scale: Scale,
    private readonly side: Side,
    length: number,
    private readonly title: string,
  ) {
    const labelWidth = (ticks: Tick[]): number =>
      widest(
        ticks.map(({ label }) => label),
        TICK_FONT_SIZE,
      );
    const ticks = scale.ticks(length / (isHorizontal(side) ? 70 : 55));
    const crowding = isHorizontal(side) ? (ticks.length * (labelWidth(ticks) + 8)) / length : 1;
    this.ticks = ticks.filter((_, i) => i % Math.ceil(crowding) === 0);
    this.labelRoom = isHorizontal(side) ? TICK_FONT_SIZE : labelWidth(ticks);
    this.thickness = TICK_LENGTH + 4 + this.labelRoom + (title ? FONT_SIZE + 8 : 0);
  }

  /** Values rise to the right or downwards, unless `reversed`. */
  draw(box: Box, reversed: boolean): Markup {
    const { side, title } = this;
    const flat = isHorizontal(side);
    const anchor = flat ? 'middle' : side === 'left' ? 'end' : 'start';
    let d = linePath(...beside(box, side, 0, 0), ...beside(box, side, 1, 0));
    const labels = this.ticks.map(({ value, label }) => {
      const fraction = this.scale.fraction(value);
      const at = (away: number): [number, number] =>
        beside(box, side, reversed ? 1 - fraction : fraction, away);
      d += linePath(...at(0), ...at(TICK_LENGTH));
      const away = TICK_LENGTH + 4 + (flat ? this.labelRoom / 2 : 0);
      return text(...at(away), label, { anchor, size: TICK_FONT_SIZE });
    });
    const heading = text(...beside(box, side, 0.5, this.thickness - FONT_SIZE / 2), title, {
      anchor: 'middle',
      angle: flat ? 0 : 90,
      maxWidth: flat ? box.width : box.height,
    });
    const ruler = element('path', { d, fill: 'none', stroke: MUTED, 'stroke-linecap': 'square' });
    return element('g', { class: 'axis' }, ruler, labels, title && heading);
  }
}

/** The labels of evenly spaced items along one side of a box. If not all fit, every few are shown. */
export class ItemAxis {
  /** The room that it takes beside the box. */
  readonly thickness: number;
  private readonly size: number;
  private readonly stride: number;
  /** Whether the text stands across a horizontal side, for want of room along it. */
  private readonly turned: boolean;

  constructor(
    private readonly labels: readonly string[],
    private readonly side: Side,
    length: number,
    maxThickness: number,
  ) {
    const pitch = length / labels.length;
    const stacked = Math.min(Math.max(pitch / LINE_HEIGHT, SMALLEST_FONT_SIZE), FONT_SIZE);
    this.stride = ItemAxis.fits(labels.length, length) ? 1 : Math.ceil((1.6 * stacked) / pitch);
    const ems = widest(
      this.shown().map((i) => labels[i]),
      1,
    );
    // Level text is easier to read, and so worth a slightly smaller size.
    const level = Math.min((pitch * this.stride - 3) / ems, FONT_SIZE);
    this.turned = isHorizontal(side) && level < SMALLEST_LEVEL_FONT_SIZE;
    const isLevel = isHorizontal(side) && !this.turned;
    this.size = isLevel ? level : stacked;
    const extent = isLevel ? level : ems * stacked;
    this.thickness = ems > 0 ? LABEL_GAP + Math.min(extent, maxThickness) : 0;
  }

  /** Whether every one of `count` labels can be shown. */
  static fits(count: number, length: number): boolean {
    return count * SMALLEST_FONT_SIZE * LINE_HEIGHT <= length;
  }

  draw(box: Box): Markup {
    const { labels, side, size, turned } = this;
    const centred = isHorizontal(side) && !turned;
    const at = (i: number, away: number): [number, number] =>
      beside(box, side, (i + 0.5) / labels.length, away);
    const texts = this.shown().map((i) =>
      text(...at(i, LABEL_GAP + (centred ? size / 2 : 0)), labels[i], {
        size,
        anchor: centred ? 'middle' : side === 'left' || side === 'bottom' ? 'end' : 'start',
        angle: turned ? 90 : 0,
        maxWidth: centred ? Infinity : this.thickness - LABEL_GAP,
      }),
    );
    // Where labels are left out, ticks tell which items the others belong to.
    const ticks = this.stride > 1 && {
      d: this.shown()
        .map((i) => linePath(...at(i, 0), ...at(i, 3)))
        .join(''),
      stroke: MUTED,
      'stroke-width': 0.6,
    };
    return element('g', { class: 'labels' }, texts, ticks && element('path', ticks));
  }

  private shown(): number[] {
    const shown: number[] = [];
    for (let i = this.stride >> 1; i < this.labels.length; i += this.stride) {
      shown.push(i);
    }
    return shown;
  }
}
