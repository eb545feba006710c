import { DecimalMarkError, TableError } from './error.js';

const MISSING = /^(|n\/?a|#n\/a|nan|null|none|[-–—?.])$/i;

function numberPattern(decimal, group) {
  const whole = `\\d+|[1-9]\\d{0,2}(?:[${group}'’\\s]\\d{3})+`;
  return new RegExp(
    `^[-+]?(?:(?:${whole})(?:[${decimal}]\\d*)?|[${decimal}]\\d+)(?:e[-+]?\\d+)?$`,
    'i',
  );
}

const STYLES = {
  '.': { pattern: numberPattern('.', ','), group: /[,'’\s]/g },
  ',': { pattern: numberPattern(',', '.'), group: /[.'’\s]/g },
};

/** Among labels, "none" is a category like any other. */
export function isMissingLabel(cell) {
  return isMissing(cell) && cell.toLowerCase() !== 'none';
}

export function isMissing(cell) {
  return MISSING.test(cell);
}

/** A cell's value under the given decimal mark, or `undefined` if it is no number that way. */
export function parseNumber(cell, decimal) {
  const { pattern, group } = STYLES[decimal];
  const text = cell.replace(/^−/, '-');
  return pattern.test(text) ? Number(text.replace(group, '').replace(',', '.')) : undefined;
}

export function isNumber(cell) {
  return parseNumber(cell, '.') !== undefined || parseNumber(cell, ',') !== undefined;
}

/** The decimal mark that the cells `{ text, line }` of all numeric columns agree on. */
export function chooseDecimalMark(cells, delimiter) {
  const onlyWith = (mark, other) =>
    cells.find(
      ({ text }) => parseNumber(text, mark) !== undefined && parseNumber(text, other) === undefined,
    );
  const [point, comma] = [onlyWith('.', ','), onlyWith(',', '.')];
  if (point && comma) {
    throw new TableError(
      `The file mixes decimal marks: line ${point.line} has ${point.text} and line ${comma.line} has ${comma.text}.`,
    );
  }
  if (point || comma) {
    return point ? '.' : ',';
  }
  // Only cells such as 1.234 and 1,234 are left, which can be read either way.
  const mayGroup = delimiter === ',' ? /\d,\d/ : /\d[.,]\d/;
  const doubtful = cells.find(({ text }) => mayGroup.test(text) && isNumber(text));
  if (doubtful) {
    throw new DecimalMarkError(doubtful.line, doubtful.text, 'thousands');
  }
  return '.';
}
