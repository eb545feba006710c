// Reads CSV files as people save them. What it skips or assumes goes into `notes`, and what it
// would have to guess is a `TableError`.
import { decode } from './decode.js';
import { doubtNumbers, doubtText } from './doubts.js';
import { DecimalMarkError, TableError } from './error.js';
import { splitHeader } from './header.js';
import { chooseDecimalMark, isMissing, isNumber, parseNumber } from './numbers.js';
import { readRows } from './rows.js';
import { noteUnlabelledTotal, withoutTotals } from './totals.js';
import { quote } from './wording.js';

export { DecimalMarkError, TableError };

/** A column is numeric if most of its filled cells are. */
function sortColumns(names, rows, notes) {
  const numeric = [];
  const text = [];
  names.forEach((name, col) => {
    const cells = rows.map(({ cells, line }) => ({ text: cells[col], line }));
    const filled = cells.filter((cell) => !isMissing(cell.text));
    if (filled.filter((cell) => isNumber(cell.text)).length > filled.length / 2) {
      numeric.push({ name, cells });
    } else if (filled.length > 0) {
      text.push({ name, cells });
    } else if (name !== `column ${col + 1}`) {
      notes.push(`The column ${quote(name)} is empty, and was skipped.`);
    }
  });
  return { numeric, text };
}

function toNumbers({ name, cells }, decimal) {
  return Float64Array.from(cells, ({ text, line }) => {
    const value = isMissing(text) ? NaN : parseNumber(text, decimal);
    if (value === undefined || Math.abs(value) === Infinity) {
      throw new TableError(
        `Line ${line} has ${quote(text)} in the numeric column ${quote(name)}. ` +
          `Write a finite number such as -1${decimal}5 there, or leave the cell empty.`,
      );
    }
    return value;
  });
}

/**
 * @param {Uint8Array} bytes The file.
 * @param {{ decimal?: '.' | ',' }} [options] `decimal` settles a file that could be read either way.
 * @returns `numeric` columns (`{ name, values }`, with NaN for a missing cell), `text` columns (with
 *   strings for values), the `lines` that the rows came from, and `notes` to show the user.
 */
export function readTable(bytes, { decimal } = {}) {
  const notes = [];
  const { rows, width, delimiter } = readRows(decode(bytes, notes), decimal, notes);
  const { names, body } = splitHeader(rows, width, notes);
  const data = withoutTotals(body, notes);
  if (data.length === 0) {
    throw new TableError('The file has no rows below its header.');
  }

  const { numeric, text } = sortColumns(names, data, notes);
  const textDoubts = text.map(doubtText).filter(Boolean);
  if (numeric.length === 0) {
    const cause = textDoubts[0] ?? 'Cells must be separated by commas, semicolons, tabs or bars.';
    throw new TableError(`No column holds numbers. ${cause}`);
  }

  const numbers = numeric.flatMap(({ cells }) => cells);
  const mark = decimal ?? chooseDecimalMark(numbers, delimiter);
  const table = {
    numeric: numeric.map((column) => ({ name: column.name, values: toNumbers(column, mark) })),
    text: text.map(({ name, cells }) => ({ name, values: cells.map((cell) => cell.text) })),
    lines: data.map(({ line }) => line),
  };
  noteUnlabelledTotal(table, notes);
  const numberDoubts = numeric.map((column, i) => doubtNumbers(column, table.numeric[i].values));
  return { ...table, notes: [...notes, ...numberDoubts.filter(Boolean), ...textDoubts] };
}
