// Rows too long for a cache are cut into blocks of columns, and each pass becomes a job of its own.
// A block of a tall table is one piece of its array, and even a single row gives work to every thread.
import type { MapStep, ReduceStep } from '#kernels/contracts/plan.js';
import { layoutOf, type RowProgram } from '#kernels/contracts/rows.js';
import { REDUCTION_IDENTITY, type ReductionOp } from '#kernels/formula/ops.js';
import {
  allocate,
  BYTES,
  type Floats,
  type Layout,
  type Precision,
  type Values,
} from '#kernels/storage.js';
import { blockWidth, passLength, TALL } from '../cpu/cutting.js';
import { SlotLayout, type Call } from './job.js';
import { rowRoutine } from './row-routines.generated.js';
import { runJob } from './run.js';
import { toCall } from './steps.js';
import { copyRange } from './transfer.js';

type Pass = MapStep | ReduceStep;

/** Shorter rows do better with all their passes in one task, which copies them once. */
const MIN_COLS = { adjacent: 2 ** 20, strided: TALL };
/** A block spans all the rows that lie side by side, so there may be only this many. */
const MAX_INNER = 2048;

const FOLDS: Record<ReductionOp, (total: number, part: number) => number> = {
  sum: (total, part) => total + part,
  min: Math.min,
  max: Math.max,
};

/** The `inner` that all of a program's matrices share, if it is one for `runLongRows`. */
export function innerOfLongRows({ rows, trace, steps }: RowProgram): number | undefined {
  const { nodes, exprs, sources, results } = trace;
  const isLong = (source: Layout): boolean =>
    source.rows === rows && source.cols >= MIN_COLS[source.inner > 1 ? 'strided' : 'adjacent'];
  if (!sources.some(isLong)) {
    return undefined;
  }
  const matrices = [...sources, ...results.map((id) => layoutOf(exprs[id]))];
  const [inner = 1, ...others] = new Set(
    matrices.filter((matrix) => matrix.rows > 1 && matrix.cols > 1).map((matrix) => matrix.inner),
  );
  const needsWholeRows =
    steps.some(({ kind }) => kind !== 'map' && kind !== 'reduce') ||
    nodes.some(({ op }) => op === 'column');
  return !needsWholeRows && others.length === 0 && inner <= MAX_INNER ? inner : undefined;
}

/** Fills in the `arrays` of a pass's targets, from those of its operands. */
function runPass(
  { trace: { exprs, parameters } }: RowProgram,
  pass: Pass,
  arrays: Values[],
  { inner, precision }: { inner: number; precision: Precision },
): void {
  const { rows } = exprs[pass.targets[0]];
  const cols = passLength(pass, exprs);
  const height = Math.min(rows, inner);
  const width = Math.min(cols, blockWidth(height));
  const across = Math.ceil(cols / width);
  const isTransposed = (id: number): boolean =>
    height > 1 && exprs[id].rows > 1 && exprs[id].cols > 1;

  const layout = new SlotLayout();
  const parametersAt = layout.reserve(parameters.length);
  const rowsAt: number[] = [];
  const copyAt: number[] = [];
  for (const id of [...pass.operands, ...pass.targets]) {
    const size = Math.min(exprs[id].rows, height) * Math.min(exprs[id].cols, width);
    rowsAt[id] = layout.reserve(size);
    copyAt[id] = isTransposed(id) ? layout.reserve(size) : rowsAt[id];
  }

  const blockCols = (task: number): number => Math.min(width, cols - (task % across) * width);
  function spanOf(id: number, task: number): { start: number; length: number } {
    const [group, groupRows] = exprs[id].rows === 1 ? [0, 1] : [Math.floor(task / across), height];
    const [col, count] = exprs[id].cols === 1 ? [0, 1] : [(task % across) * width, blockCols(task)];
    return { start: (group * exprs[id].cols + col) * groupRows, length: count * groupRows };
  }

  const outputs = pass.targets.map((id) =>
    pass.kind === 'map' ? allocate(precision, rows * cols) : allocate('float64', exprs[id].rows),
  );
  if (pass.kind === 'reduce') {
    pass.reductions.forEach((op, i) => outputs[i].fill(REDUCTION_IDENTITY[op]));
  }

  runJob({
    precision,
    taskCount: (rows / height) * across,
    slotSize: layout.size,
    stage(task, heap, slot) {
      const address = (at: number): number => (slot + at) * BYTES[precision];
      const transpose = (shape: number[], from: number, to: number): Call =>
        rowRoutine(precision, 'transpose', [...shape, address(from), address(to)]);
      heap.set(parameters, slot + parametersAt);
      for (const id of pass.operands) {
        const { start, length } = spanOf(id, task);
        copyRange(arrays[id], start, heap, slot + copyAt[id], length);
      }
      const count = blockCols(task);
      const chunk = {
        precision,
        exprs,
        rows: height,
        cols: count,
        parameters: address(parametersAt),
        address: (id: number) => address(rowsAt[id]),
      };
      return [
        ...pass.operands
          .filter(isTransposed)
          .map((id) => transpose([count, height], copyAt[id], rowsAt[id])),
        toCall(pass, chunk),
        ...pass.targets
          .filter(isTransposed)
          .map((id) => transpose([height, count], rowsAt[id], copyAt[id])),
      ];
    },
    // Tasks are collected in order, so a sum does not depend on the threads.
    collect(task, heap, slot) {
      pass.targets.forEach((id, i) => {
        const { start, length } = spanOf(id, task);
        const [output, from] = [outputs[i], slot + copyAt[id]];
        if (pass.kind === 'map') {
          copyRange(heap, from, output, start, length);
          return;
        }
        const fold = FOLDS[pass.reductions[i]];
        for (let row = 0; row < length; row++) {
          output[start + row] = fold(output[start + row], heap[from + row]);
        }
      });
    },
  });
  pass.targets.forEach((id, i) => (arrays[id] = outputs[i]));
}

/** Runs a program for which `innerOfLongRows` has given `inner`. */
export function runLongRows(
  program: RowProgram,
  inputs: readonly Values[],
  precision: Precision,
  inner: number,
): Floats[] {
  const { nodes, results } = program.trace;
  const arrays: Values[] = [];
  nodes.forEach(({ op, value }, id) => {
    if (op === 'operand') {
      arrays[id] = inputs[value];
    }
  });
  for (const pass of program.steps as Pass[]) {
    runPass(program, pass, arrays, { inner, precision });
  }
  return results.map((id) => arrays[id] as Floats);
}
