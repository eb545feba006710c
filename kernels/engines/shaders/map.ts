import type { MapStep } from '#kernels/contracts/plan.js';
import type { Layout } from '#kernels/storage.js';
import type { Device } from './device.js';
import { printFormula } from './formula.js';
import { bindViews, lines, type View } from './view.js';

export function map(
  device: Device,
  step: MapStep,
  operands: readonly View[],
  target: Layout,
  parameters: readonly number[],
): View {
  const { rows, cols, inner } = target;
  const { statements, results } = printFormula(step.formula);
  const tensor = device.run({
    ...bindViews(operands, { cols, inner }),
    parameters,
    invocations: rows * cols,
    body: `
      let line: i32 = index / uniforms.inner;
      let col: i32 = line % uniforms.cols;
      let row: i32 = (line / uniforms.cols) * uniforms.inner + index - line * uniforms.inner;
      ${lines(operands, (_, i) => `let operand${i}: f32 = at${i}(start${i}(row), col);`)}
      ${statements}
      return ${results[0]};`,
  });
  return { tensor, rows, cols, inner };
}
