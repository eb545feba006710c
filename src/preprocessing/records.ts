import { allocate } from '#kernels/storage.js';
import { Call, show } from '#core/call.js';
import { withNames } from '#core/column-names.js';
import { toNumber } from '#core/input.js';
import { NDArray } from '#core/ndarray.js';
import { listOf, readOptions, string } from '#core/options.js';

export interface FromRecordsOptions {
  /** Further strings that mark a missing value, such as `'NA'`. A blank cell always does. */
  missing?: readonly string[];
}

const DECIMAL = /^[-+]?(?:\d+(?:\.\d*)?|\.\d+)(?:e[-+]?\d+)?$/i;

function readCell(cell: unknown, missing: readonly string[]): number | undefined {
  if (typeof cell !== 'string') {
    return toNumber(cell);
  }
  const text = cell.trim();
  if (text === '' || missing.includes(text)) {
    return NaN;
  }
  const value = DECIMAL.test(text) ? Number(text) : NaN;
  return Number.isFinite(value) ? value : undefined;
}

function readRecords(call: Call, rows: unknown): Record<string, unknown>[] {
  if (typeof rows !== 'object' || rows === null || !(Symbol.iterator in rows)) {
    throw call.error(`rows must be a list of objects, but is ${show(rows)}`);
  }
  return Array.from(rows as Iterable<unknown>, (row, i) => {
    if (typeof row !== 'object' || row === null) {
      throw call.error(`rows[${i}] must be an object, but is ${show(row)}`);
    }
    return row as Record<string, unknown>;
  });
}

/**
 * A `[rows, columns]` matrix from a list of objects, as d3 and CSV parsers give them. A string is
 * read only if it is a plain decimal such as `-1.5e3`. Blank, `null` and absent cells are NaN, and
 * any other cell is an error that names its row and column. The matrix remembers the names of
 * its columns, so a transformer that was fitted on it refuses the same columns in another order.
 *
 * @example
 * ```ts
 * const rows = [{ name: 'a', x: '1.5', y: 2 }, { name: 'b', x: '', y: 4 }];
 * preprocessing.fromRecords(rows, ['x', 'y']); // [[1.5, 2], [NaN, 4]]
 * ```
 */
export function fromRecords(
  rows: Iterable<object>,
  columns: readonly string[],
  options?: FromRecordsOptions,
): NDArray<2> {
  const call = new Call('fromRecords');
  const strings = listOf(string());
  const { missing } = readOptions(call, options, { missing: strings.or([]) });
  const names = strings.read(call, 'columns', columns);
  const records = readRecords(call, rows);
  const unknown = names.find((name) => !records.some((record) => name in record));
  if (records.length > 0 && unknown !== undefined) {
    const known = Object.keys(records[0]).map(show).join(', ');
    throw call.error(
      `no row has the column ${show(unknown)}; the first row has ${known || 'none'}`,
    );
  }

  const data = call.guard(() => allocate('float64', records.length * names.length));
  records.forEach((record, row) => {
    names.forEach((name, col) => {
      const value = readCell(record[name], missing);
      if (value === undefined) {
        throw call.error(
          `row ${row}, column ${show(name)} is ${show(record[name])}, not a number; ` +
            'convert it, or list it under the option missing',
        );
      }
      data[row * names.length + col] = value;
    });
  });
  return withNames(new NDArray(data, [records.length, names.length] as const), [...names]);
}
