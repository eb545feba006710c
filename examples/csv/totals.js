// Rows that sum up the others, and would pass for outliers.
import { onLines, skipped } from './wording.js';

const TOTAL = /^((grand |sub-?)?(totals?|totale|totaal)|sum|summe|gesamt|suma|somme):?$/i;
const AVERAGE = /^(mean|average|avg|median|sd|std|stdev|mittelwert|moyenne):?$/i;
/** With fewer, the last row could be the sum of the others by chance. */
const MIN_SUMMED_ROWS = 3;

const labelOf = ({ cells }) => cells.find(Boolean);

/** Sets aside the labelled totals and averages at the foot, and points out totals higher up. */
export function withoutTotals(rows, notes) {
  // "Average" may also be a category, and then other rows have it too.
  const isSummary = (row) =>
    [TOTAL, AVERAGE].some((words) => words.test(labelOf(row))) &&
    !rows.some((other) => other !== row && labelOf(other) === labelOf(row));
  let end = rows.findLastIndex((row) => !isSummary(row)) + 1;
  // With no mean above it, SD is more likely South Dakota or Sudan.
  if (end < rows.length && /^sd$/i.test(labelOf(rows[end]))) {
    end++;
  }
  for (const row of rows.slice(end)) {
    notes.push(skipped(row, 'sums up the rows above it'));
  }

  const body = rows.slice(0, end);
  const lines = body.filter((row) => TOTAL.test(labelOf(row))).map(({ line }) => line);
  if (lines.length > 0) {
    notes.push(`Rows labelled as totals were read as data, ${onLines(lines)}.`);
  }
  return body;
}

/** Points out a last row that is a total under a label in some other language, or under none. */
export function noteUnlabelledTotal({ numeric, lines }, notes) {
  const summed = numeric.filter(({ values }) => {
    const sum = values.subarray(0, -1).reduce((total, value) => total + (value || 0), 0);
    return sum !== 0 && Math.abs(values.at(-1) - sum) <= 1e-4 * Math.abs(sum);
  });
  if (lines.length > MIN_SUMMED_ROWS && summed.length >= numeric.length / 2) {
    notes.push(`Line ${lines.at(-1)} equals the sum of the rows above it, but was read as data.`);
  }
}
