import { REDUCTION_IDENTITY } from '../../formula/ops.js';
import type { ReduceStep } from '../../rows/plan.js';
import { i32, type Code, type Local } from './encoding.js';
import { buildRowLoop } from './row-loop.js';
import { Simd } from './simd.js';

/** Vectors to a block. Blocks are summed in the working precision and their sums in float64. */
const BLOCK_VECTORS = { float32: 16, float64: 256 };

export function buildReduce(
  simd: Simd,
  step: ReduceStep,
  wide: readonly boolean[],
): Uint8Array<ArrayBuffer> {
  const double = new Simd('float64');
  const single = simd.precision === 'float32';
  const folds = step.reductions.map((op) => (op === 'sum' ? 'add' : op));
  const identities = step.reductions.map((op) => REDUCTION_IDENTITY[op]);
  const block = BLOCK_VECTORS[simd.precision] * simd.lanes;

  return buildRowLoop(
    simd,
    step.formula,
    wide,
    folds.length,
    ({ builder, row, cols, targets, evaluate }) => {
      const totals = identities.map((identity) =>
        builder.declare('v128', double.constant(identity)),
      );

      function addToTotals(parts: readonly Local[]): void {
        parts.forEach((part, i) => {
          const pair = single
            ? simd.op('promote', simd.op(folds[i], part, simd.rotate(part, 8)))
            : part;
          builder.set(totals[i], double.op(folds[i], totals[i], pair));
        });
      }

      const freshParts = (): Local[] =>
        identities.map((identity) => builder.declare('v128', simd.constant(identity)));
      const accumulate = (parts: readonly Local[], terms: readonly Code[]): void =>
        parts.forEach((part, i) => builder.set(part, simd.op(folds[i], part, terms[i])));

      const whole = builder.declare('i32', i32.and(cols, -simd.lanes));
      builder.loop(0, whole, block, (begin) => {
        const parts = freshParts();
        const end = builder.declare('i32', i32.min(i32.add(begin, block), whole));
        builder.loop(begin, end, simd.lanes, (col) => accumulate(parts, evaluate(col)));
        addToTotals(parts);
      });

      builder.when(i32.less(whole, cols), () => {
        const parts = freshParts();
        const inRow = simd.op(
          'lt',
          simd.vector((lane) => lane),
          simd.fromInteger(i32.sub(cols, whole)),
        );
        accumulate(
          parts,
          evaluate(whole).map((term, i) => simd.op('bitselect', term, parts[i], inRow)),
        );
        addToTotals(parts);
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
    },
  );
}
