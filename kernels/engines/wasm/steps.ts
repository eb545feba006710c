import { cached } from '#kernels/cached.js';
import type { Step } from '#kernels/contracts/plan.js';
import type { Expr } from '#kernels/formula/expr.js';
import { BYTES, type Precision } from '#kernels/storage.js';
import { passLength } from '../cpu/cutting.js';
import { buildMap } from './codegen/map.js';
import { buildReduce } from './codegen/reduce.js';
import { Simd } from './codegen/simd.js';
import type { Binary, Call } from './job.js';
import { rowRoutine } from './row-routines.generated.js';

/** One chunk of a row program in its slot. Addresses are in bytes. */
export interface Chunk {
  readonly precision: Precision;
  readonly rows: number;
  /** The width of a block of columns, where a chunk does not hold whole rows. */
  readonly cols?: number;
  readonly exprs: readonly Expr[];
  readonly parameters: number;
  readonly scratch?: number;
  address(node: number): number;
}

/** Values of working space that a row operation needs, given the widths of its result and first operand. */
const SCRATCH: Partial<Record<Step['kind'], (cols: number, length: number) => number>> = {
  sort: (cols) => (cols > 1024 ? cols + 4096 : 4 * Math.min(2 * cols, 1024)),
  argsort: (cols) => 4 * cols,
  countBelow: (cols) => 3 * cols,
  countUpTo: (cols) => 3 * cols,
  select: (_, length) => 2 * length + 32768,
  tally: (cols) => 2 * cols + 4200,
  inversions: (cols) => cols + 1,
};

export function scratchSize(step: Step, exprs: readonly Expr[]): number {
  return SCRATCH[step.kind]?.(exprs[step.targets[0]].cols, exprs[step.operands[0]].cols) ?? 0;
}

const compiled = { float32: new WeakMap<Step, Binary>(), float64: new WeakMap<Step, Binary>() };

export function toCall(step: Step, chunk: Chunk): Call {
  const { precision, exprs, parameters } = chunk;
  const target = exprs[step.targets[0]];
  const rows = target.rows === 1 ? 1 : chunk.rows;
  const operands = step.operands.map((id) => exprs[id]);
  const targets = step.targets.map((id) => chunk.address(id));
  const addressAndStride = (operand: Expr, i: number): number[] => [
    chunk.address(step.operands[i]),
    operand.rows === 1 ? 0 : Math.min(operand.cols, chunk.cols ?? Infinity) * BYTES[precision],
  ];

  if (step.kind !== 'map' && step.kind !== 'reduce') {
    const matrices = operands.flatMap((operand, i) => [
      ...addressAndStride(operand, i),
      operand.cols,
    ]);
    return rowRoutine(precision, step.kind, [rows, targets[0], ...matrices, chunk.scratch ?? 0]);
  }

  // A map over a single column is run as one long row, to fill the vectors.
  const acrossRows = step.kind === 'map' && target.cols === 1;
  const binary = cached(compiled[precision], step, () => {
    const wide = operands.map((operand) => (acrossRows ? operand.rows : operand.cols) !== 1);
    const simd = new Simd(precision);
    return {
      bytes: step.kind === 'map' ? buildMap(simd, step, wide) : buildReduce(simd, step, wide),
    };
  });
  const shape = acrossRows ? [1, rows] : [rows, chunk.cols ?? passLength(step, exprs)];
  const args = [...shape, parameters, ...targets];
  operands.forEach((operand, i) => args.push(...addressAndStride(operand, i)));
  return { binary, name: 'run', args };
}
