// Describes a row program for cpp/rows.h.
import { cached } from '#kernels/cached.js';
import type { MapStep, ReduceStep, Step } from '#kernels/contracts/plan.js';
import { layoutOf, type RowProgram } from '#kernels/contracts/rows.js';
import { lower } from '#kernels/formula/lower.js';
import type { Expr } from '#kernels/formula/expr.js';
import { allocate, BYTES, type Floats, type Precision } from '#kernels/storage.js';
import { passLength, rowsPerChunk, storedNodes } from '../cpu/cutting.js';
import type { CpuKernel } from '../cpu/engine.js';
import { chooseFolds, type Fold } from '../cpu/folds.js';
import { list, toFloats, type Addon, type Description } from './addon.js';
import { compile, type Code } from './code.js';

/** In the order of `Kind`, `Fold` and `Node::Role`. */
// prettier-ignore
const KINDS: readonly Step['kind'][] = [
  'map', 'reduce', 'sort', 'argsort', 'cumsum', 'midranks', 'inversions',
  'take', 'select', 'countBelow', 'countUpTo', 'tally', 'concat',
];
const FOLDS: readonly Fold[] = ['sum', 'min', 'max', 'logarithms'];
const ROLES = { input: 0, output: 1, temporary: 2 };

/** As `kLine`, `kShortRow` and `columnsToALine`. */
const LINE_BYTES = 2048;
const SHORT_ROW = 2048;
const LINES_TO_A_ROW = 64;
/** The widest vector. */
const VECTOR_BYTES = 64;

interface CompiledPass {
  readonly head: Description;
  readonly code: Code;
}

const compiled = {
  float32: new WeakMap<Step, CompiledPass>(),
  float64: new WeakMap<Step, CompiledPass>(),
};

function compilePass(
  step: MapStep | ReduceStep,
  exprs: readonly Expr[],
  precision: Precision,
): CompiledPass {
  const { formula, folds = [] }: { formula: MapStep['formula']; folds?: Fold[] } =
    step.kind === 'reduce' ? chooseFolds(step) : step;
  const usesColumn = lower(formula, precision).nodes.some(({ op }) => op === 'column');
  const varying = [...step.operands.map((id) => exprs[id].cols > 1), true];
  return {
    head: [usesColumn, list(folds.map((fold) => FOLDS.indexOf(fold)))],
    code: compile(formula, precision, varying),
  };
}

/** How many rows go through the steps together, and whether they lie side by side meanwhile. */
function chooseGroups(program: RowProgram, precision: Precision): [number, number, boolean] {
  const { rows, steps, trace } = program;
  const line = LINE_BYTES / BYTES[precision];
  const lanes = VECTOR_BYTES / BYTES[precision];
  const chunkRows = rowsPerChunk(program, precision, lanes);
  const matrices = storedNodes(program)
    .map((id) => layoutOf(trace.exprs[id]))
    .filter((matrix) => matrix.rows > 1);
  const longest = Math.max(
    ...matrices.map(({ cols }) => cols),
    ...steps.map((step) =>
      trace.exprs[step.targets[0]].rows > 1 ? passLength(step, trace.exprs) : 1,
    ),
  );
  if (longest <= SHORT_ROW) {
    const width = 2 ** Math.max(0, Math.ceil(Math.log2(longest / LINES_TO_A_ROW)));
    const groupRows = Math.min(chunkRows, line / width);
    return [chunkRows - (chunkRows % groupRows), groupRows, true];
  }
  // The columns of a tall table are used where they lie, unless a step needs each in one piece.
  const [inner, ...others] = new Set(
    matrices.filter(({ cols }) => cols > SHORT_ROW).map((matrix) => matrix.inner),
  );
  const isPass = ({ kind }: Step): boolean => kind === 'map' || kind === 'reduce';
  if (inner > 1 && others.length === 0 && steps.every(isPass)) {
    return [inner, inner, true];
  }
  return [Math.min(rows, chunkRows), Math.min(rows, chunkRows), false];
}

export function rows(addon: Addon): CpuKernel<RowProgram> {
  return (program, inputs, precision) => {
    const { nodes, exprs, results, parameters } = program.trace;
    const outputs = results.map((id) => allocate(precision, program.rows * exprs[id].cols));
    const stored = storedNodes(program);
    const arrays: Floats[] = [];

    function describeNode(id: number): Description {
      const { op, value } = nodes[id];
      const role = op === 'operand' ? 'input' : op === 'output' ? 'output' : 'temporary';
      if (role !== 'temporary') {
        arrays.push(
          op === 'operand' ? toFloats(inputs[value], precision) : outputs[results.indexOf(id)],
        );
      }
      const { rows, cols, inner } = layoutOf(exprs[id]);
      return [ROLES[role], rows === 1, cols, inner];
    }

    function describeStep(step: Step): Description {
      const places = (ids: readonly number[]): Description =>
        list(ids.map((id) => stored.indexOf(id)));
      const common = [KINDS.indexOf(step.kind), places(step.operands), places(step.targets)];
      if (step.kind !== 'map' && step.kind !== 'reduce') {
        return common;
      }
      const pass = cached(compiled[precision], step, () => compilePass(step, exprs, precision));
      return [common, passLength(step, exprs), pass.head, pass.code(parameters)];
    }

    const description = [
      program.rows,
      chooseGroups(program, precision),
      list(stored.map(describeNode)),
      list(program.steps.map(describeStep)),
    ];
    addon.run('rows', description, arrays);
    return outputs;
  };
}
