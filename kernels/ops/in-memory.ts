// Formulas over arrays in main memory, for kernels that build on the row kernel.
import { toRowProgram } from '../contracts/rows.js';
import { input, type Expr } from '../formula/expr.js';
import type { Floats, Precision, Values } from '../storage.js';
import { runRowsInMemory } from './rows.js';

export function matrixOf(values: Values, cols: number): Expr {
  return input({ rows: values.length / cols, cols, inner: 1, load: () => values });
}

/** The values of an expression that holds no tensor, row after row. */
export function computeInMemory(expr: Expr, rows: number, precision: Precision): Floats {
  const program = toRowProgram([{ expr, inner: 1 }], rows);
  const inputs = program.trace.sources.map((source) => source.load() as Values);
  return runRowsInMemory(program, inputs, precision)[0];
}
