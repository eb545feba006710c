import { columns, where } from '#kernels/formula/expr.js';
import type { Call } from './call.js';
import { evaluate, pathOf, toFloat64 } from './evaluate.js';
import type { Input } from './input.js';
import { lastAxisRows } from './rearrange.js';

/** Throws, naming the entry, unless all of a matrix is finite. Only a column comes off the device. */
export async function checkFinite(call: Call, name: string, matrix: Input): Promise<void> {
  const [rows, cols] = matrix.shape;
  const expr = where(lastAxisRows(matrix).isFinite(), Infinity, columns(cols)).min();
  const firstBad = await toFloat64(
    call,
    evaluate(call, pathOf([matrix]), rows, [{ expr, shape: [rows] }])[0],
  );
  const row = firstBad.findIndex(Number.isFinite);
  if (row >= 0) {
    throw call.error(
      `${name} must be finite, but ${name}[${row}][${firstBad[row]}] is NaN or infinite`,
    );
  }
}
