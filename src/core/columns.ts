// Brings the results of a program to the host. Each read from a GPU is a wait, so there they share one.
import type { Expr } from '#kernels/formula/expr.js';
import type { Call } from './call.js';
import { evaluate, isOnGpu, toFloat64, type Path } from './evaluate.js';

/** Beyond this many values, copying them together costs more than the reads that it saves. */
const MAX_PACKED = 2 ** 22;

/** Rows side by side. Joining halves copies each value log k times, where a chain would k times. */
export function concatAll(parts: readonly Expr[]): Expr {
  const half = parts.length >> 1;
  return half === 0
    ? parts[0]
    : concatAll(parts.slice(0, half)).concat(concatAll(parts.slice(half)));
}

function readEach(
  call: Call,
  path: Path,
  rows: number,
  exprs: readonly Expr[],
): Promise<Float64Array[]> {
  const targets = exprs.map((expr) => ({ expr, shape: [rows * expr.cols] }));
  return Promise.all(evaluate(call, path, rows, targets).map((array) => toFloat64(call, array)));
}

function isNumber({ op }: Expr): boolean {
  return op === 'scalar' || op === 'constant';
}

function sliceColumns(
  table: Float64Array,
  rows: number,
  start: number,
  cols: number,
): Float64Array {
  const width = table.length / rows;
  const values = new Float64Array(rows * cols);
  for (let row = 0; row < rows; row++) {
    for (let col = 0; col < cols; col++) {
      values[row * cols + col] = table[row * width + start + col];
    }
  }
  return values;
}

/**
 * Computes expressions and brings each to the host in float64, row after row. The input is used before
 * this returns.
 */
export async function readColumns(
  call: Call,
  path: Path,
  rows: number,
  exprs: readonly Expr[],
): Promise<Float64Array[]> {
  const computed = exprs.filter((expr) => !isNumber(expr));
  const size = computed.reduce((total, { cols }) => total + rows * cols, 0);
  if (!isOnGpu(path) || exprs.length === 1 || size === 0 || size > MAX_PACKED) {
    return readEach(call, path, rows, exprs);
  }
  const [table] = await readEach(call, path, rows, [concatAll(computed)]);
  let start = 0;
  return exprs.map((expr) => {
    if (isNumber(expr)) {
      return new Float64Array(rows).fill(expr.value);
    }
    start += expr.cols;
    return sliceColumns(table, rows, start - expr.cols, expr.cols);
  });
}
