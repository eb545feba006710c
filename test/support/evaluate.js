import { Call } from '#core/call.js';
import { evaluate, pathOf, publish } from '#core/evaluate.js';
import { toInput } from '#core/input.js';
import { lastAxisRows } from '#core/rearrange.js';

/** Runs a formula of the kernels' expression language on matrices, on the test's target. */
export function runFormula(t, formula, ...matrices) {
  const call = new Call('test');
  const inputs = matrices.map((matrix) => toInput(call, 'matrix', t.array(matrix)));
  const expr = formula(...inputs.map(lastAxisRows));
  return publish(
    evaluate(call, pathOf(inputs), expr.rows, [{ expr, shape: [expr.rows, expr.cols] }])[0],
  );
}
