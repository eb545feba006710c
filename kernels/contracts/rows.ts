import { Expr } from '../formula/expr.js';
import { trace, type Trace } from '../formula/trace.js';
import { allocate, type Floats, type Layout, type Precision } from '../storage.js';
import { plan, type Step } from './plan.js';

/** An expression to compute, with the `inner` of the layout to store it in. */
export interface Output {
  readonly expr: Expr;
  readonly inner: number;
}

/** Work in which each of `rows` rows is independent of the others. */
export interface RowProgram {
  readonly rows: number;
  readonly trace: Trace;
  readonly steps: readonly Step[];
  /** Where a CPU kernel may write, which saves it new arrays. */
  readonly into?: Floats[];
}

/** No output may be empty. */
export function toRowProgram(outputs: readonly Output[], rows: number): RowProgram {
  const traced = trace(
    outputs.map(({ expr, inner }) => new Expr('output', [expr], rows, expr.cols, inner)),
  );
  return { rows, trace: traced, steps: plan(traced) };
}

export function outputSizes({ rows, trace: { exprs, results } }: RowProgram): number[] {
  return results.map((id) => rows * exprs[id].cols);
}

export function allocateOutputs(program: RowProgram, precision: Precision): Floats[] {
  return program.into ?? outputSizes(program).map((size) => allocate(precision, size));
}

export function layoutOf(expr: Expr): Layout {
  return (
    expr.source ?? {
      rows: expr.rows,
      cols: expr.cols,
      inner: expr.op === 'output' ? expr.value : 1,
    }
  );
}
