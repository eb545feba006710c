import Papa from 'papaparse';
import { DecimalMarkError, TableError } from './error.js';
import { skipped } from './wording.js';

/** In order of preference: a file that splits evenly at semicolons may hold decimal commas. */
const DELIMITERS = ['\t', ';', '|', ','];
const PREVIEW_ROWS = 200;

/** The rows that are not blank, each with its trimmed cells and the line it begins on. */
function split(text, delimiter, preview = 0) {
  const { data, errors } = Papa.parse(text, { delimiter, newline: '\n', preview });
  let nextLine = 1;
  const rows = data.map((cells) => {
    const line = nextLine;
    nextLine += cells.join('').split('\n').length;
    return { line, cells: cells.map((cell) => cell.trim()) };
  });
  const brokenLine = errors.length > 0 ? (rows[errors[0].row] ?? rows.at(-1)).line : undefined;
  return { rows: rows.filter(({ cells }) => cells.some(Boolean)), brokenLine };
}

function commonestWidth(rows) {
  const counts = new Map();
  for (const { cells } of rows) {
    counts.set(cells.length, (counts.get(cells.length) ?? 0) + 1);
  }
  const [width, count] = [...counts].sort((a, b) => b[1] - a[1] || b[0] - a[0])[0] ?? [0, 0];
  return { width, count };
}

/** One name over lines such as `1,5` is a column with decimal commas, or a title over two columns. */
function isOneColumn(text, decimal) {
  const [first, ...rest] = split(text, ';', PREVIEW_ROWS).rows;
  const cellOf = ({ cells }) => cells.join(';');
  const withComma = rest.find((row) => cellOf(row).includes(','));
  const areNumbers = rest.every((row) => /^-?\d+(,\d+)?$/.test(cellOf(row)));
  if (!withComma || !areNumbers || cellOf(first).includes(',')) {
    return false;
  }
  if (!decimal) {
    throw new DecimalMarkError(withComma.line, cellOf(withComma), 'columns');
  }
  return decimal === ',';
}

function chooseDelimiter(text, decimal) {
  if (isOneColumn(text, decimal)) {
    return ';';
  }
  const scored = DELIMITERS.map((delimiter) => ({
    delimiter,
    ...commonestWidth(split(text, delimiter, PREVIEW_ROWS).rows),
  }));
  const splitting = scored.filter(({ width }) => width > 1);
  const most = Math.max(...splitting.map(({ count }) => count));
  return splitting.find(({ count }) => count >= 0.8 * most)?.delimiter ?? ',';
}

/** Splits text into rows of equal width, and sets aside titles above them and remarks below. */
export function readRows(text, decimal, notes) {
  const declared = /^"?sep=(.)"?\n/i.exec(text);
  const body = declared ? text.slice(declared[0].length - 1) : text;
  const delimiter = declared?.[1] ?? chooseDelimiter(body, decimal);
  const { rows, brokenLine } = split(body, delimiter);
  if (brokenLine) {
    throw new TableError(`Line ${brokenLine} has a quotation mark that is not closed properly.`);
  }
  if (rows.length === 0) {
    throw new TableError('The file is empty.');
  }

  const { width } = commonestWidth(rows);
  const isProse = ({ cells }) => width > 1 && !cells.slice(1).some(Boolean);
  const first = rows.findIndex((row) => !isProse(row) && row.cells.length >= width - 1);
  const last = rows.findLastIndex((row) => row.cells.length > 1 || !isProse(row));
  for (const row of [...rows.slice(0, Math.max(first, 0)), ...rows.slice(last + 1)]) {
    notes.push(skipped(row, 'is not part of the table'));
  }

  const table = rows.slice(Math.max(first, 0), last + 1);
  for (const { line, cells } of table) {
    if (cells.length < width || cells.slice(width).some(Boolean)) {
      throw new TableError(`Line ${line} has ${cells.length} cells, but most lines have ${width}.`);
    }
    cells.length = width;
  }
  return { rows: table, width, delimiter };
}
