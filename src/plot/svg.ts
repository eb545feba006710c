// Every string reaches a document through `escape`, so nothing that a user gives becomes markup.

/** Finished markup. It is a class so that a plain string cannot be taken for it. */
export class Markup {
  constructor(readonly source: string) {}
}

/** Strings are text. `false` and `undefined` are nothing, which suits optional parts. */
export type Content = Markup | string | false | undefined | readonly Content[];

export type Attributes = Readonly<Record<string, string | number | undefined>>;

/** What XML cannot hold, even as a reference, and the other control characters. */
const UNPRINTABLE = /[\p{Cc}\p{Cs}\uFFFE\uFFFF]/gu;

function escape(text: string): string {
  return text
    .replace(/[\t\n\r]/g, ' ')
    .replace(UNPRINTABLE, '\uFFFD')
    .replace(/[&<>"']/g, (character) => `&#${character.charCodeAt(0)};`);
}

/** A coordinate to a tenth of a pixel. */
export function px(value: number): number {
  return Math.round(10 * value) / 10;
}

function print(content: Content): string {
  if (!content) {
    return '';
  }
  if (typeof content === 'string') {
    return escape(content);
  }
  return content instanceof Markup ? content.source : content.map(print).join('');
}

/** Numbers among the attributes are coordinates, and are rounded as such. */
export function element(tag: string, attributes: Attributes, ...children: Content[]): Markup {
  let opening = tag;
  for (const [name, value] of Object.entries(attributes)) {
    if (value !== undefined) {
      opening += ` ${name}="${typeof value === 'number' ? px(value) : escape(value)}"`;
    }
  }
  const inside = print(children);
  return new Markup(inside ? `<${opening}>${inside}</${tag}>` : `<${opening}/>`);
}

export interface Box {
  readonly x: number;
  readonly y: number;
  readonly width: number;
  readonly height: number;
}

export function linePath(x1: number, y1: number, x2: number, y2: number): string {
  return `M${px(x1)} ${px(y1)}L${px(x2)} ${px(y2)}`;
}

export function boxPath({ x, y, width, height }: Box): string {
  return `M${px(x)} ${px(y)}H${px(x + width)}V${px(y + height)}H${px(x)}Z`;
}

/** Gathers shapes into one path for each colour, which keeps a large figure to a few elements. */
export class PathsByColor {
  private readonly paths = new Map<string, string>();

  add(color: string, path: string): void {
    this.paths.set(color, (this.paths.get(color) ?? '') + path);
  }

  draw(paint: 'fill' | 'stroke'): Markup[] {
    return Array.from(this.paths, ([color, d]) => element('path', { [paint]: color, d }));
  }
}
