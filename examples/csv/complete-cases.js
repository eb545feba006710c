import { TableError } from './error.js';
import { listSome, onLines } from './wording.js';

/**
 * The part of a table that can be standardised and clustered: the rows without a missing number, and
 * the columns that vary. `rows` gives each matrix row's place in the table, and `notes` what is left out.
 */
export function completeCases({ numeric, lines }) {
  const notes = [];
  const isComplete = (row) => numeric.every(({ values }) => !Number.isNaN(values[row]));
  const rows = [...lines.keys()].filter(isComplete);
  if (rows.length < lines.length) {
    const dropped = lines.filter((_, row) => !isComplete(row));
    notes.push(
      `Left out ${dropped.length} of ${lines.length} rows with a missing number, ${onLines(dropped)}.`,
    );
  }

  const varies = ({ values }) => rows.some((row) => values[row] !== values[rows[0]]);
  const columns = numeric.filter(varies);
  if (columns.length === 0) {
    throw new TableError(
      `Clustering needs two complete rows that differ; ${rows.length} of ${lines.length} rows are complete.`,
    );
  }
  if (columns.length < numeric.length) {
    const constant = numeric.filter((column) => !varies(column));
    notes.push(`Left out constant columns: ${listSome(constant.map(({ name }) => name))}.`);
  }

  const data = new Float64Array(rows.length * columns.length);
  columns.forEach(({ values }, col) =>
    rows.forEach((row, i) => (data[i * columns.length + col] = values[row])),
  );
  const matrix = { data, shape: [rows.length, columns.length] };
  return { matrix, rows, names: columns.map(({ name }) => name), notes };
}
