import type { Call } from '#core/call.js';
import { Rule } from '#core/options.js';

export const INK = '#1f2430';
export const NEUTRAL = '#4a5361';
export const ACCENT = '#0072b2';
export const MUTED = '#69717f';
export const GRID = '#e6e8ec';
export const MISSING = '#b4b4b4';

/** The colours that `hierarchy.dendrogram` names, and Matplotlib's single letters. */
const NAMED: Readonly<Record<string, string>> = {
  C0: NEUTRAL,
  C1: ACCENT,
  C2: '#e69f00',
  C3: '#009e73',
  C4: '#d55e00',
  C5: '#8b5fbf',
  C6: '#56b4e9',
  C7: '#cc79a7',
  C8: '#8c6d31',
  C9: '#94a826',
  b: 'blue',
  c: 'darkturquoise',
  g: 'green',
  k: 'black',
  m: 'darkviolet',
  r: 'red',
  w: 'white',
  y: 'gold',
};

/** Leaves out `url(…)`, with which a colour could load a resource. */
const CSS_COLOR =
  /^(?:#(?:[\da-f]{3,4}|[\da-f]{6}|[\da-f]{8})|[a-z]{3,20}|(?:rgba?|hsla?|hwb|(?:ok)?l(?:ab|ch))\([\w .,%/+-]+\))$/i;

/** A user's colour as SVG takes it. */
export function readColor(call: Call, name: string, color: string): string {
  if (Object.hasOwn(NAMED, color)) {
    return NAMED[color];
  }
  const allowed = "a colour such as 'C1', 'teal', '#08c' or 'rgb(0 136 204)'";
  return new Rule<string>(allowed, () => CSS_COLOR.test(color)).read(call, name, color);
}
