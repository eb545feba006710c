import { element, linePath, type Markup } from './svg.js';
import { text, textWidth } from './text.js';

export const DASHES = '4 3';

export interface LegendEntry {
  readonly label: string;
  /** Without a symbol, the entry is a remark. */
  readonly symbol?: { readonly shape: 'square' | 'line' | 'dashes'; readonly color: string };
}

const ROW_HEIGHT = 18;
const SYMBOL_WIDTH = 16;
const SPACING = 16;
const SIZE = 11;

function drawSymbol(
  x: number,
  y: number,
  { shape, color }: Required<LegendEntry>['symbol'],
): Markup {
  if (shape === 'square') {
    return element('rect', { x: x + 5, y: y - 5.5, width: 11, height: 11, fill: color });
  }
  return element('path', {
    d: linePath(x, y, x + SYMBOL_WIDTH, y),
    stroke: color,
    'stroke-width': shape === 'line' ? 2.5 : 1,
    'stroke-dasharray': shape === 'dashes' ? DASHES : undefined,
  });
}

function indent({ symbol }: LegendEntry): number {
  return symbol ? SYMBOL_WIDTH + 5 : 0;
}

function entryWidth(entry: LegendEntry): number {
  return indent(entry) + textWidth(entry.label, SIZE) + SPACING;
}

/** Entries in centred rows. */
export class Legend {
  private readonly rows: { entries: LegendEntry[]; width: number }[] = [];

  constructor(entries: readonly LegendEntry[], maxWidth: number) {
    for (const entry of entries) {
      const [row, width] = [this.rows.at(-1), entryWidth(entry)];
      if (row && row.width + width <= maxWidth) {
        row.entries.push(entry);
        row.width += width;
      } else {
        this.rows.push({ entries: [entry], width: width - SPACING });
      }
    }
  }

  get height(): number {
    return this.rows.length * ROW_HEIGHT;
  }

  draw(centre: number, top: number): Markup {
    const parts = this.rows.map(({ entries, width }, row) => {
      const y = top + (row + 0.5) * ROW_HEIGHT;
      let next = centre - width / 2;
      return entries.map((entry) => {
        const x = next;
        next += entryWidth(entry);
        const label = text(x + indent(entry), y, entry.label, { size: SIZE });
        return [entry.symbol && drawSymbol(x, y, entry.symbol), label];
      });
    });
    return element('g', { class: 'legend' }, parts);
  }
}
