// Columns that were read as they are written, but may not mean that.
import { isMissing, isNumber } from './numbers.js';
import { quote } from './wording.js';

/** The years 1954 to 2118, as spreadsheets count days. */
const SERIAL_DATES = { first: 20_000, last: 80_000 };
/** A text column with more values than this holds names rather than categories. */
const MAX_CATEGORIES = 100;
/** A number with a currency, a unit, brackets or a trailing sign. */
const DECORATED_NUMBER = /^[-−(]?\p{Sc}? ?-?\d[\d.,]* ?[\p{Sc}\p{L}%°)-]{0,3}$/u;

/** A note on a numeric column that may not be a measurement, or `undefined`. */
export function doubtNumbers({ name, cells }, values) {
  const column = `The column ${quote(name)} was read as numbers`;
  const isSerial = (value) => !(value < SERIAL_DATES.first || value > SERIAL_DATES.last);
  if (/(?<![a-z])(dat(e|um)|day|time|fecha)/i.test(name) && values.every(isSerial)) {
    return `${column}, but looks like a spreadsheet's dates.`;
  }
  const padded = cells.find(({ text }) => /^0\d+$/.test(text));
  if (padded) {
    return `${column}, but may hold codes: line ${padded.line} has ${padded.text}.`;
  }
  const counts = values[0] <= 1 && values.every((value, row) => value === values[0] + row);
  if (counts && values.length > 5) {
    return `${column}, but only counts the rows.`;
  }
  return undefined;
}

function doubtSpelling(name, cells) {
  const spellings = new Map();
  let clash;
  for (const { text, line } of cells) {
    const key = text.normalize('NFKC').toLowerCase().replace(/’/g, "'").replace(/\.$/, '');
    const first = spellings.get(key) ?? text;
    if (spellings.set(key, first).size > MAX_CATEGORIES) {
      return undefined;
    }
    if (first !== text) {
      clash ??= `${quote(first)} and, on line ${line}, ${quote(text)}`;
    }
  }
  return clash && `The column ${quote(name)} has ${clash}, which count as different values.`;
}

/** A note on a text column that may hold numbers, or spells a category in two ways; or `undefined`. */
export function doubtText({ name, cells }) {
  const filled = cells.filter(({ text }) => !isMissing(text));
  const numberLike = filled.filter(({ text }) => isNumber(text) || DECORATED_NUMBER.test(text));
  if (numberLike.length >= filled.length / 4) {
    const { line, text } = filled.find((cell) => !isNumber(cell.text));
    return `The column ${quote(name)} was read as text, since line ${line} has ${quote(text)}.`;
  }
  return doubtSpelling(name, filled);
}
