// Describes a row program for cpp/rows.h.
import type { Step } from '#kernels/contracts/plan.js';
import { allocateOutputs, layoutOf, type RowProgram } from '#kernels/contracts/rows.js';
import { BYTES, type Floats, type Precision } from '#kernels/storage.js';
import { blockWidth, passLength, rowsPerChunk, storedNodes, TALL } from '../cpu/cutting.js';
import type { CpuKernel } from '../cpu/engine.js';
import { list, toFloats, type Addon, type Description } from './addon.js';
import { describePass } from './passes.js';

/** In the order of `Kind` and `Node::Role`. */
// prettier-ignore
const KINDS: readonly Step['kind'][] = [
  'map', 'reduce', 'sort', 'argsort', 'cumsum', 'midranks', 'inversions',
  'take', 'select', 'countBelow', 'countUpTo', 'tally', 'concat',
];
const ROLES = { input: 0, output: 1, temporary: 2 };

/** Rows up to this length are laid side by side, so that each lane follows one of them. */
const SHORT_ROW = 2048;
/** From this length on, the threads share a row. */
const LONG_ROW = 2 ** 17;
/** A line holds at least this many columns of short rows, so that partial results stay in registers. */
const MIN_LINE_COLS = 4;
/** The widest vector, and `kLine`. */
const VECTOR_BYTES = 64;
const LINE_BYTES = 2048;

interface Groups {
  /** The rows of a task, and those of them that go through the steps together. */
  readonly chunkRows: number;
  readonly rows: number;
  readonly sideBySide: boolean;
}

function chooseGroups(program: RowProgram, precision: Precision): Groups {
  const { rows, steps, trace } = program;
  const line = LINE_BYTES / BYTES[precision];
  const lanes = VECTOR_BYTES / BYTES[precision];
  const chunkRows = rowsPerChunk(program, precision, lanes);
  const matrices = storedNodes(program)
    .map((id) => trace.exprs[id])
    .filter((matrix) => matrix.rows > 1);
  const longest = Math.max(
    ...matrices.map(({ cols }) => cols),
    ...steps.map((step) =>
      trace.exprs[step.targets[0]].rows > 1 ? passLength(step, trace.exprs) : 1,
    ),
  );
  if (longest <= SHORT_ROW) {
    const tallest = Math.min(chunkRows, longest > 1 ? line / MIN_LINE_COLS : chunkRows);
    const height = tallest === rows ? rows : 2 ** Math.floor(Math.log2(tallest));
    return { chunkRows: chunkRows - (chunkRows % height), rows: height, sideBySide: true };
  }
  // The columns of a tall table are used where they lie, unless a step needs each in one piece.
  const [inner, ...others] = new Set(
    matrices
      .filter(({ op, cols }) => cols > SHORT_ROW && (op === 'input' || op === 'output'))
      .map((matrix) => layoutOf(matrix).inner),
  );
  const isPass = ({ kind }: Step): boolean => kind === 'map' || kind === 'reduce';
  if (inner > 1 && others.length === 0 && steps.every(isPass)) {
    return { chunkRows: inner, rows: inner, sideBySide: true };
  }
  return { chunkRows, rows: chunkRows, sideBySide: false };
}

export function rows(addon: Addon): CpuKernel<RowProgram> {
  return (program, inputs, precision) => {
    const { nodes, exprs, results } = program.trace;
    const outputs = allocateOutputs(program, precision);
    const stored = storedNodes(program);
    const groups = chooseGroups(program, precision);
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
      const cols = passLength(step, exprs);
      const height = groups.sideBySide && exprs[step.targets[0]].rows > 1 ? groups.rows : 1;
      const blockCols = cols >= (height > 1 ? TALL : LONG_ROW) ? blockWidth(height) : cols;
      return [common, cols, blockCols, describePass(step, program.trace, precision)];
    }

    const description = [
      program.rows,
      [groups.chunkRows, groups.rows, groups.sideBySide],
      list(stored.map(describeNode)),
      list(program.steps.map(describeStep)),
    ];
    addon.run('rows', description, arrays);
    return outputs;
  };
}
