import { reshape, type Tensor } from '@tensorflow/tfjs-core';
import { layoutOf, toRowProgram, type Output, type RowProgram } from '../contracts/rows.js';
import { differentiate } from '../formula/derivative.js';
import { input, type Expr } from '../formula/expr.js';
import type { Layout, Source } from '../storage.js';
import type { Gradient } from './register.js';
import { runRows } from './rows.js';

function tensorInput(tensor: Tensor, { rows, cols, inner }: Layout): Expr {
  return input({ rows, cols, inner, load: () => tensor });
}

/** A gradient is a row program too, so it has a gradient of its own. */
function compute(output: Output, rows: number, saved?: ReadonlyMap<Source, Tensor>): Tensor {
  const program = toRowProgram([output], rows);
  const inputs = program.trace.sources.map(
    (source) => saved?.get(source) ?? (source.load() as Tensor),
  );
  return runRows(program, inputs, rowGradient(program))[0];
}

/** The gradient of a program. It computes the forward values again, so only the inputs are kept. */
export function rowGradient({ rows, trace }: RowProgram): Gradient {
  return (upstream, inputs, position) => {
    const source = trace.sources[position];
    const { cols } = source;
    const seeds = trace.results.map((id, i) => tensorInput(upstream[i], layoutOf(trace.exprs[id])));
    const expr = differentiate(trace, seeds, position).widen(cols);
    // The tape's copies, since the caller may have disposed the tensors behind the sources.
    const saved = new Map(trace.sources.map((each, i) => [each, inputs[i]]));
    if (source.rows === rows) {
      return reshape(compute({ expr, inner: source.inner }, rows, saved), inputs[position].shape);
    }
    const parts = compute({ expr, inner: rows }, rows, saved);
    const total = tensorInput(parts, { rows: cols, cols: rows, inner: 1 }).sum();
    return reshape(compute({ expr: total, inner: 1 }, cols), inputs[position].shape);
  };
}
