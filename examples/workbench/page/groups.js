// Columns that sort the rows of a table into groups.
import { isMissingLabel } from '../../csv/numbers.js';
import { listSome, quote } from '../../csv/wording.js';
import { countOf } from './format.js';

export const MAX_GROUPS = 20;

/**
 * The `groups` of a column, each with its `name` and `rows`, and `notes` on the rows in none. Returns
 * `undefined` if there are too few groups or too many to compare.
 */
export function groupBy({ values }) {
  const rowsByName = new Map();
  let unlabelled = 0;
  for (const [row, value] of values.entries()) {
    const name = String(value);
    if (isMissingLabel(name)) {
      unlabelled++;
    } else if (rowsByName.has(name)) {
      rowsByName.get(name).push(row);
    } else if (rowsByName.set(name, [row]).size > MAX_GROUPS) {
      return undefined;
    }
  }

  const all = Array.from(rowsByName, ([name, rows]) => ({ name, rows }));
  all.sort((a, b) => a.name.localeCompare(b.name, 'en', { numeric: true }));
  const groups = all.filter(({ rows }) => rows.length > 1);
  const lone = all.filter(({ rows }) => rows.length === 1).map(({ name }) => quote(name));
  const notes = [
    unlabelled > 0 && `Left out ${countOf(unlabelled, 'row')} whose group is missing.`,
    lone.length > 0 && `Left out groups of one row: ${listSome(lone)}.`,
  ];
  return groups.length > 1 ? { groups, notes: notes.filter(Boolean) } : undefined;
}
