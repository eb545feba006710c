import type { TensorInfo } from '@tensorflow/tfjs-core';
import type { ReduceStep } from '#kernels/contracts/plan.js';
import { REDUCTION_IDENTITY, type ReductionOp } from '#kernels/formula/ops.js';
import type { Layout } from '#kernels/storage.js';
import type { Device } from './device.js';
import { floatLiteral, printFormula } from './formula.js';
import { bindViews, lines, type View } from './view.js';

// Each invocation folds RUN runs of RUN values, and passes repeat until a row is one value. No sum
// has more than RUN terms, so the error grows with the logarithm of the length. (Compensated
// summation would not do: shader compilers may optimise the compensation away.)
const RUN = 8;
const BLOCK = RUN * RUN;

const FOLD_HELPERS = `
  fn sumFold(total: f32, x: f32) -> f32 {
    return select(uniforms.notANumber, total + x, ordered(total, x));
  }
  fn minFold(least: f32, x: f32) -> f32 {
    return select(least, x, both(!bitsAreNaN(x), (x < least)));
  }
  fn maxFold(greatest: f32, x: f32) -> f32 {
    return select(greatest, x, both(!bitsAreNaN(x), (x > greatest)));
  }`;

/** `terms` are expressions of `row` and `col` that may use what `perRow` and `perColumn` declare. */
function foldBlock(
  reductions: readonly ReductionOp[],
  perRow: string,
  perColumn: string,
  terms: readonly string[],
): string {
  const declare = (name: string): string =>
    lines(reductions, (op, i) => `var ${name}${i}: f32 = ${floatLiteral(REDUCTION_IDENTITY[op])};`);
  const totals = [0, 1, 2, 3].map((i) => (i < reductions.length ? `total${i}` : '0.0'));
  return `
    let row: i32 = index / uniforms.blocks;
    let begin: i32 = (index - row * uniforms.blocks) * ${BLOCK};
    let end: i32 = min(begin + ${BLOCK}, uniforms.cols);
    ${perRow}
    ${declare('total')}
    for (var run: i32 = begin; run < end; run += ${RUN}) {
      ${declare('part')}
      for (var col: i32 = run; col < min(run + ${RUN}, end); col++) {
        ${perColumn}
        ${lines(reductions, (op, i) => `part${i} = ${op}Fold(part${i}, ${terms[i]});`)}
      }
      ${lines(reductions, (op, i) => `total${i} = ${op}Fold(total${i}, part${i});`)}
    }
    return vec4<f32>(${totals.join(', ')});`;
}

function foldPartials(
  device: Device,
  reductions: readonly ReductionOp[],
  partials: TensorInfo,
  rows: number,
  cols: number,
): TensorInfo {
  if (cols === 1) {
    return partials;
  }
  const blocks = Math.ceil(cols / BLOCK);
  const terms = reductions.map((_, i) => `partial[${i}]`);
  const load = 'let partial: vec4<f32> = read0(row * uniforms.cols + col);';
  const folded = device.run({
    inputs: [partials],
    vectorInputs: true,
    integers: { cols, blocks },
    helpers: FOLD_HELPERS,
    body: foldBlock(reductions, '', load, terms),
    invocations: rows * blocks,
    vector: true,
    cost: BLOCK * reductions.length,
  });
  device.dispose(partials);
  return foldPartials(device, reductions, folded, rows, blocks);
}

/** Reduces the rows of terms of the given shape, and returns a column for each reduction. */
export function reduce(
  device: Device,
  step: ReduceStep,
  operands: readonly View[],
  { rows, cols }: Layout,
  parameters: readonly number[],
): View[] {
  const { statements, results } = printFormula(step.formula);
  const perRow = lines(operands, (_, i) => `let base${i}: i32 = start${i}(row);`);
  const loads = lines(operands, (_, i) => `let operand${i}: f32 = at${i}(base${i}, col);`);
  const blocks = Math.ceil(cols / BLOCK);
  const partials = device.run({
    ...bindViews(operands, { cols, blocks }, FOLD_HELPERS),
    parameters,
    body: foldBlock(step.reductions, perRow, loads + statements, results),
    invocations: rows * blocks,
    vector: true,
    cost: BLOCK * operands.length,
  });
  const tensor = foldPartials(device, step.reductions, partials, rows, blocks);
  return step.reductions.map((_, offset) => ({
    tensor,
    rows,
    cols: 1,
    inner: 1,
    offset,
    spacing: 4,
  }));
}
