import { Call } from '../../src/core/call.js';
import { evaluate, pathOf, publish } from '../../src/core/evaluate.js';
import { toInput } from '../../src/core/input.js';
import { lastAxisRows } from '../../src/core/rearrange.js';

/** Runs a formula of the kernels' expression language on matrices, on the test's target. */
export function runFormula(t, formula, ...matrices) {
  const call = new Call('test');
  const inputs = matrices.map((matrix) => toInput(call, 'matrix', t.array(matrix)));
  const expr = formula(...inputs.map(lastAxisRows));
  return publish(
    evaluate(call, pathOf(inputs), expr.rows, [{ expr, shape: [expr.rows, expr.cols] }])[0],
  );
}
