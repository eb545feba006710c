import { boolean, number, type Rule } from '#core/options.js';
import { string } from '../hierarchy/tree/labels.js';
import { INK } from './colors.js';
import { Legend, type LegendEntry } from './legend.js';
import { element, px, type Box, type Content } from './svg.js';
import { FONT_SIZE, text } from './text.js';

/** The options of every plot. */
export interface FigureOptions {
  /** In pixels, from 320 to 100,000. By default it suits the data. */
  width?: number;
  /** In pixels, from 240 to 100,000. By default it suits the data. */
  height?: number;
  /** A heading above the plot. */
  title?: string;
  /** Whether to show the legend; true by default. */
  legend?: boolean;
}

export function figureSchema(): {
  width: Rule<number | undefined>;
  height: Rule<number | undefined>;
  title: Rule<string>;
  legend: Rule<boolean>;
} {
  return {
    width: number(320, 1e5).or(undefined),
    height: number(240, 1e5).or(undefined),
    title: string().or(''),
    legend: boolean().or(true),
  };
}

const MARGIN = 16;
const TITLE_SIZE = 15;
const TITLE_ROOM = 28;
const LEGEND_GAP = 10;

export function clamp(value: number, least: number, greatest: number): number {
  return Math.min(Math.max(value, least), greatest);
}

/** A box less some room at each side. */
export function inset(
  { x, y, width, height }: Box,
  { top = 0, bottom = 0, left = 0, right = 0 },
): Box {
  return {
    x: x + left,
    y: y + top,
    width: Math.max(width - left - right, 1),
    height: Math.max(height - top - bottom, 1),
  };
}

/** A page with a title above and a legend below. */
export class Figure {
  /** The room between them. */
  readonly body: Box;
  private readonly width: number;
  private readonly height: number;
  private readonly title: string;
  private readonly legend: Legend;

  /** `preferred` is the size of the body where the options give none. */
  constructor(
    options: FigureOptions,
    preferred: Pick<Box, 'width' | 'height'>,
    entries: readonly LegendEntry[],
  ) {
    this.title = options.title ?? '';
    this.width = options.width ?? preferred.width + 2 * MARGIN;
    this.legend = new Legend(options.legend ? entries : [], this.width - 2 * MARGIN);
    const top = MARGIN + (this.title ? TITLE_ROOM : 0);
    const bottom = MARGIN + (this.legend.height && this.legend.height + LEGEND_GAP);
    this.height = options.height ?? preferred.height + top + bottom;
    const page = { x: 0, y: 0, width: this.width, height: this.height };
    this.body = inset(page, { top, bottom, left: MARGIN, right: MARGIN });
  }

  /** `description` is for those who cannot see the figure. */
  render(description: string, ...content: Content[]): string {
    const { width, height, title, body } = this;
    const heading = text(MARGIN, MARGIN + TITLE_SIZE / 2, title, {
      size: TITLE_SIZE,
      maxWidth: body.width / 1.08, // Bold type is wider.
      attributes: { 'font-weight': 'bold' },
    });
    const root = {
      xmlns: 'http://www.w3.org/2000/svg',
      width,
      height,
      viewBox: `0 0 ${px(width)} ${px(height)}`,
      role: 'img',
      'aria-label': title ? `${title}. ${description}` : description,
      'font-family': 'Helvetica, Arial, sans-serif',
      'font-size': FONT_SIZE,
      fill: INK,
    };
    return element(
      'svg',
      root,
      element('rect', { class: 'background', width, height, fill: '#fff' }),
      title && heading,
      content,
      this.legend.height > 0 && this.legend.draw(width / 2, body.y + body.height + LEGEND_GAP),
    ).source;
  }
}
