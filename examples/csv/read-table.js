// Reads CSV files as people save them. What it skips or assumes goes into `notes`, and what it
// would have to guess is a `TableError`.
import { decode } from './decode.js';
import { TableError } from './error.js';
import { chooseDecimalMark, isMissing, isNumber, parseNumber } from './numbers.js';
import { readRows } from './rows.js';

export { TableError };

/** Names may be whole numbers, such as years or minutes, if one of them is a word or is empty. */
function isHeader([first, ...rest]) {
  const overNumbers = first.cells.filter((_, col) =>
    rest.some(({ cells }) => isNumber(cells[col])),
  );
  const named = overNumbers.some((cell) => !isNumber(cell) && !isMissing(cell));
  return named || (!first.cells.every(isNumber) && overNumbers.every((cell) => /^\d*$/.test(cell)));
}

function takeNames(rows, width, notes) {
  const header = isHeader(rows) ? rows.shift() : undefined;
  if (!header) {
    notes.push(`Line ${rows[0].line} holds numbers and no names, so it was read as data.`);
  } else if (header.cells.some(isNumber)) {
    notes.push(
      `Line ${header.line} was read as the names of the columns, though some are numbers.`,
    );
  }
  const seen = new Set();
  return Array.from({ length: width }, (_, col) => {
    const name = header?.cells[col] || `column ${col + 1}`;
    const unique = seen.has(name) ? `${name} (column ${col + 1})` : name;
    seen.add(unique);
    return unique;
  });
}

function toNumbers({ name, cells }, decimal) {
  return Float64Array.from(cells, ({ text, line }) => {
    const value = isMissing(text) ? NaN : parseNumber(text, decimal);
    if (value === undefined || Math.abs(value) === Infinity) {
      throw new TableError(
        `Line ${line} has ${JSON.stringify(text)} in the numeric column ${JSON.stringify(name)}.`,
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
  const { rows, width, delimiter } = readRows(decode(bytes, notes), notes);
  const names = takeNames(rows, width, notes);
  if (rows.length === 0) {
    throw new TableError('The file has no rows below its header.');
  }

  const numeric = [];
  const text = [];
  names.forEach((name, col) => {
    const cells = rows.map(({ cells, line }) => ({ text: cells[col], line }));
    const filled = cells.filter((cell) => !isMissing(cell.text));
    if (filled.filter((cell) => isNumber(cell.text)).length > filled.length / 2) {
      numeric.push({ name, cells });
    } else if (filled.length > 0) {
      text.push({ name, values: cells.map((cell) => cell.text) });
    } else if (name !== `column ${col + 1}`) {
      notes.push(`The column ${JSON.stringify(name)} is empty, and was skipped.`);
    }
  });
  if (numeric.length === 0) {
    throw new TableError(
      'No column holds numbers. Cells must be separated by commas, semicolons, tabs or bars.',
    );
  }

  const mark =
    decimal ??
    chooseDecimalMark(
      numeric.flatMap(({ cells }) => cells),
      delimiter,
    );
  return {
    numeric: numeric.map((column) => ({ name: column.name, values: toNumbers(column, mark) })),
    text,
    lines: rows.map(({ line }) => line),
    notes,
  };
}
