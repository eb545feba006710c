import Papa from 'papaparse';

/**
 * The places where a formula could begin: at the start of a cell, and after what a spreadsheet set
 * to another separator would take for the end of one.
 */
const FORMULA_START = /(^|[;\t\r\n])(?=[ "]*[-=+@－＝＋＠])/g;

function toCell(value) {
  if (typeof value === 'string') {
    return value.replace(FORMULA_START, "$1'");
  }
  return Number.isNaN(value) ? null : value;
}

/**
 * Columns `{ name, values }` as CSV. An apostrophe goes before text that a spreadsheet would run as a
 * formula, and the byte-order mark tells Excel that the file is UTF-8.
 */
export function writeTable(columns) {
  const header = columns.map(({ name }) => toCell(name));
  const rows = Array.from(columns[0].values, (_, row) =>
    columns.map(({ values }) => toCell(values[row])),
  );
  return `\ufeff${Papa.unparse([header, ...rows])}\r\n`;
}
