// Finds the names of the columns among the first rows of a table.
import { isMissing, isNumber } from './numbers.js';
import { skipped } from './wording.js';

/** Enough rows to tell which columns hold numbers. */
const SAMPLE_ROWS = 1000;

const isWord = (cell) => !isMissing(cell) && !isNumber(cell);

/** For each column, whether it is mostly numbers from its first number down. */
function findNumeric(rows, width) {
  const sample = rows.slice(0, SAMPLE_ROWS);
  return Array.from({ length: width }, (_, col) => {
    const filled = sample.map(({ cells }) => cells[col]).filter((cell) => !isMissing(cell));
    const count = filled.filter(isNumber).length;
    return count > 0 && count > (filled.length - filled.findIndex(isNumber)) / 2;
  });
}

/** Units stand over numbers. A row of data whose numbers are missing still has its labels. */
function isUnits({ cells }, numeric) {
  const overNumbers = cells.filter((_, col) => numeric[col]);
  if (overNumbers.some((cell) => isNumber(cell) || /^[<>#]|\d[.,]\d|\s\d+$/.test(cell))) {
    return false;
  }
  const hasLabels = cells.some((cell, col) => !numeric[col] && isWord(cell));
  return hasLabels
    ? overNumbers.filter(isWord).length > 1
    : overNumbers.some((cell) => cell === '-' || isWord(cell));
}

/** Of the rows of words above the first number, the first with the most different words. */
function findNames(rows, numeric) {
  const hasOverNumbers = (cells, test) => cells.some((cell, col) => numeric[col] && test(cell));
  const end = rows.findIndex(({ cells }) => hasOverNumbers(cells, isNumber));
  const scores = rows
    .slice(0, Math.max(end, 0))
    .map(({ cells }) => (hasOverNumbers(cells, isWord) ? new Set(cells.filter(isWord)).size : 0));
  // An index column often has no name, so a later row must be ahead by more than one word.
  const isAhead = (at, best) => scores[at] > scores[best] + (rows[best].cells[0] ? 0 : 1);
  return scores.reduce((best, _, at) => (isAhead(at, best) ? at : best), 0);
}

/** Names may be whole numbers, such as years or minutes, if one of them is a word or is empty. */
function isHeader([first, ...rest]) {
  const overNumbers = first.cells.filter((_, col) =>
    rest.some(({ cells }) => isNumber(cells[col])),
  );
  return (
    overNumbers.some(isWord) ||
    (!first.cells.every(isNumber) && overNumbers.every((cell) => /^\d*$/.test(cell)))
  );
}

function uniqueNames(cells, width) {
  const seen = new Set();
  return Array.from({ length: width }, (_, col) => {
    const name = cells[col] || `column ${col + 1}`;
    const unique = seen.has(name) ? `${name} (column ${col + 1})` : name;
    seen.add(unique);
    return unique;
  });
}

/** Returns the `names` of the columns and the `body` of rows below them. */
export function splitHeader(allRows, width, notes) {
  const numeric = findNumeric(allRows, width);
  const start = findNames(allRows, numeric);
  for (const row of allRows.slice(0, start)) {
    notes.push(skipped(row, 'is above the names of the columns'));
  }

  const rows = allRows.slice(start);
  if (!isHeader(rows)) {
    notes.push(`Line ${rows[0].line} holds numbers and no names, so it was read as data.`);
    return { names: uniqueNames([], width), body: rows };
  }
  const header = rows.shift();
  if (header.cells.some(isNumber)) {
    notes.push(
      `Line ${header.line} was read as the names of the columns, though some are numbers.`,
    );
  }
  if (rows.length > 1 && isUnits(rows[0], numeric)) {
    notes.push(skipped(rows.shift(), 'looks like units or a second header'));
  }
  return { names: uniqueNames(header.cells, width), body: rows };
}
