import type { ReduceStep } from '#kernels/contracts/plan.js';
import { REDUCTION_IDENTITY } from '#kernels/formula/ops.js';
import { chooseFolds } from '../../cpu/folds.js';
import { accumulatorFor, foldInstruction, type Accumulator } from './accumulators.js';
import { i32 } from './encoding.js';
import { buildRowLoop } from './row-loop.js';
import { Simd } from './simd.js';

/** Vectors to a block. Blocks are summed in the working precision and their sums in float64. */
const BLOCK_VECTORS = { float32: 32, float64: 256 };

export function buildReduce(
  simd: Simd,
  step: ReduceStep,
  wide: readonly boolean[],
): Uint8Array<ArrayBuffer> {
  const double = new Simd('float64');
  const single = simd.precision === 'float32';
  const folds = step.reductions.map(foldInstruction);
  const block = BLOCK_VECTORS[simd.precision] * simd.lanes;
  const { formula, folds: chosen } = chooseFolds(step);
  const starts = chosen.map(accumulatorFor);

  return buildRowLoop(simd, formula, wide, folds.length, (scope) => {
    const { builder, row, cols, targets, evaluate } = scope;
    const totals = step.reductions.map((op) =>
      builder.declare('v128', double.constant(REDUCTION_IDENTITY[op])),
    );
    const whole = builder.declare('i32', i32.and(cols, -simd.lanes));

    function addLastColumns(parts: readonly Accumulator[]): void {
      const inRow = simd.op(
        'lt',
        simd.vector((lane) => lane),
        simd.fromInteger(i32.sub(cols, whole)),
      );
      evaluate(whole).forEach((term, i) =>
        parts[i].add(simd.op('bitselect', term, simd.constant(parts[i].neutral), inRow)),
      );
    }

    builder.loop(0, cols, block, (begin) => {
      const parts = starts.map((start) => start(builder, simd));
      const end = builder.declare('i32', i32.min(i32.add(begin, block), cols));
      const vectorEnd = builder.declare('i32', i32.and(end, -simd.lanes));
      builder.loop(begin, vectorEnd, simd.lanes, (col) =>
        evaluate(col).forEach((term, i) => parts[i].add(term)),
      );
      builder.when(i32.less(vectorEnd, end), () => addLastColumns(parts));
      parts.forEach((accumulator, i) => {
        const part = accumulator.result();
        const pair = single
          ? simd.op('promote', simd.op(folds[i], part, simd.rotate(part, 8)))
          : part;
        builder.set(totals[i], double.op(folds[i], totals[i], pair));
      });
    });

    totals.forEach((total, i) => {
      const result = double.op(folds[i], total, double.rotate(total, 8));
      builder.emit(
        simd.storeFirstLane(
          simd.address(targets[i], row),
          single ? simd.op('demote', result) : result,
        ),
      );
    });
  });
}
