import type { MapStep } from '#kernels/contracts/plan.js';
import { i32 } from './encoding.js';
import { buildRowLoop } from './row-loop.js';
import type { Simd } from './simd.js';

/** A row's last vector may spill into the next row, which is written later, or into padding. */
export function buildMap(
  simd: Simd,
  step: MapStep,
  wide: readonly boolean[],
): Uint8Array<ArrayBuffer> {
  return buildRowLoop(simd, step.formula, wide, 1, ({ builder, row, cols, targets, evaluate }) => {
    const start = builder.declare('i32', simd.address(targets[0], i32.mul(row, cols)));
    builder.loop(0, cols, simd.lanes, (col) => {
      builder.emit(simd.store(simd.address(start, col), evaluate(col)[0]));
    });
  });
}
