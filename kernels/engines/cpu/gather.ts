import { allocate, type Floats, type Precision, type Values } from '#kernels/storage.js';

export function copyRows(
  values: Values,
  cols: number,
  rows: readonly number[],
  precision: Precision,
): Floats {
  const output = allocate(precision, rows.length * cols);
  for (let i = 0, to = 0; i < rows.length; i++) {
    for (let from = rows[i] * cols, end = from + cols; from < end; from++) {
      output[to++] = values[from];
    }
  }
  return output;
}
