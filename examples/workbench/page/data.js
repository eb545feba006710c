import { completeCases } from '../../csv/complete-cases.js';

/** With more rows, their line numbers would only crowd the heat map. */
const MAX_NUMBERED_ROWS = 100;

/** What the panels work on: a table, the numeric columns that are ticked, and a backend. */
export class Data {
  constructor({ name, table }, columns, backend) {
    Object.assign(this, { name, table, columns, backend });
    if (columns.length === 0) {
      this.obstacle = 'Tick at least one column.';
      return;
    }
    try {
      /** The part that can be clustered. Without it, `obstacle` says why. */
      this.cases = completeCases({ numeric: columns, lines: table.lines });
    } catch (error) {
      this.obstacle = error.message;
    }
  }

  /** The labels of the clustered rows as a column of the table, with NaN for the other rows. */
  toColumn(labels) {
    const values = new Float64Array(this.table.lines.length).fill(NaN);
    this.cases.rows.forEach((row, i) => (values[row] = labels[i]));
    return values;
  }

  /** Names for the clustered rows, from a text column that tells most of them apart, or their lines. */
  rowNames() {
    const isDistinctive = ({ values }) => new Set(values).size > values.length / 2;
    const column = this.table.text.find(isDistinctive);
    const { rows } = this.cases;
    if (column) {
      return rows.map((row) => column.values[row]);
    }
    return rows.length > MAX_NUMBERED_ROWS
      ? null
      : rows.map((row) => `line ${this.table.lines[row]}`);
  }
}
