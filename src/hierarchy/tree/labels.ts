import { show, type Call } from '#core/call.js';
import { nullable, Rule } from '#core/options.js';

/** A name for each item. Numbers are written as `String` writes them. */
export type Labels = ArrayLike<string | number>;

export { string } from '#core/options.js';

/** An optional list of labels. Its entries are checked by `readLabels`. */
export function labelsRule(): Rule<Labels | null> {
  const isList = (value: unknown): boolean =>
    Array.isArray(value) || (ArrayBuffer.isView(value) && 'length' in value);
  return nullable(new Rule<Labels>('a list of strings or numbers', isList)).or(null);
}

export function readLabel(call: Call, name: string, label: unknown): string {
  if (typeof label !== 'string' && typeof label !== 'number') {
    throw call.error(`${name} must be a string or a number, but is ${show(label)}`);
  }
  return String(label);
}

/** The labels as strings; without any, the numbers from 0. */
export function readLabels(
  call: Call,
  name: string,
  labels: Labels | null,
  count: number,
): string[] {
  if (labels === null) {
    return Array.from({ length: count }, (_, i) => String(i));
  }
  if (labels.length !== count) {
    throw call.error(`${name} must have ${count} entries, but has ${labels.length}`);
  }
  return Array.from(labels, (label, i) => readLabel(call, `${name}[${i}]`, label));
}
