import { element, px, type Attributes, type Markup } from './svg.js';

export const FONT_SIZE = 12;

/** How far the baseline lies below the middle of a line, in ems. Not every viewer can centre text. */
const BASELINE = 0.35;
const MAX_TOOLTIP_LENGTH = 300;

/** There is no font to measure without a DOM, so these are generous widths for sans-serif, in ems. */
function characterWidth(character: string): number {
  if (/[ijlI.,:;'|! ]/.test(character)) {
    return 0.3;
  }
  if (/[frt()[\]/-]/.test(character)) {
    return 0.37;
  }
  if (/[mwMW@%…]/.test(character) || character >= '\u2E80') {
    return 1;
  }
  return /[a-z0-9]/.test(character) ? 0.57 : 0.72;
}

export function textWidth(content: string, size = FONT_SIZE): number {
  let ems = 0;
  for (const character of content) {
    ems += characterWidth(character);
  }
  return ems * size;
}

export function widest(contents: readonly string[], size = FONT_SIZE): number {
  return contents.reduce((width, content) => Math.max(width, textWidth(content, size)), 0);
}

function shorten(content: string, size: number, maxWidth: number): string {
  // The slack is for a width that was derived from this very text.
  if (textWidth(content, size) <= maxWidth + 0.5) {
    return content;
  }
  let kept = '';
  let room = maxWidth / size - characterWidth('…');
  for (const character of content) {
    room -= characterWidth(character);
    if (room < 0) {
      break;
    }
    kept += character;
  }
  return `${kept}…`;
}

export interface TextStyle {
  readonly anchor?: 'start' | 'middle' | 'end';
  readonly size?: number;
  /** Degrees anticlockwise. */
  readonly angle?: number;
  /** Longer text ends in an ellipsis, and is given as a tooltip. */
  readonly maxWidth?: number;
  readonly attributes?: Attributes;
}

/** One line of text, with its middle at `y`. */
export function text(x: number, y: number, content: string, style: TextStyle = {}): Markup {
  const { anchor, size = FONT_SIZE, angle, maxWidth = Infinity } = style;
  const shown = shorten(content, size, maxWidth);
  const attributes = {
    x,
    y: y + BASELINE * size,
    'text-anchor': anchor === 'start' ? undefined : anchor,
    'font-size': size === FONT_SIZE ? undefined : size,
    transform: angle ? `rotate(${-angle} ${px(x)} ${px(y)})` : undefined,
    ...style.attributes,
  };
  const tooltip = shown !== content && element('title', {}, content.slice(0, MAX_TOOLTIP_LENGTH));
  return element('text', attributes, shown, tooltip);
}

/** A number to a few significant digits, with a true minus sign. */
export function numeral(value: number, digits = 4): string {
  const nearest = Number(value.toPrecision(digits));
  const rounded = Number.isFinite(nearest) ? nearest : value;
  const size = Math.abs(rounded);
  const isLong = size >= 1e6 || (size > 0 && size < 1e-4);
  const written = isLong
    ? rounded.toExponential().replace('+', '')
    : String(rounded).replace(/^(-?\d+)(\d{3})/, '$1,$2');
  return written.replaceAll('-', '−');
}
