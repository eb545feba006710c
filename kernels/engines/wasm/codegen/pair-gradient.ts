import type { Formula } from '#kernels/formula/trace.js';
import { FunctionBuilder, i32 } from './encoding.js';
import { VectorFormula } from './formula.js';
import type { Simd } from './simd.js';

/** The rows of `own` and `factors` are read, and those of `sums` written, in multiples of this. */
export const ROWS_AT_ONCE = 4;

/**
 * Builds `run(rows, others, width, own, other, factors, sums)`. `factors` has rows of `others`
 * values, and the other arrays rows of `width`, which is a whole number of vectors.
 */
export function buildPairGradient(simd: Simd, term: Formula): Uint8Array<ArrayBuffer> {
  const builder = new FunctionBuilder(7);
  const [rows, others, width, own, other, factors, sums] = builder.parameters;
  const formula = VectorFormula.start(builder, simd, term, i32.of(0));

  builder.loop(0, rows, ROWS_AT_ONCE, (first) => {
    builder.loop(0, width, simd.lanes, (k) => {
      const cells = Array.from({ length: ROWS_AT_ONCE }, (_, r) => {
        const row = i32.add(first, r);
        const at = builder.declare('i32', i32.add(i32.mul(row, width), k));
        return {
          at,
          withU: formula.bind({ operands: [simd.load(simd.address(own, at))] }),
          rowFactors: builder.declare('i32', simd.address(factors, i32.mul(row, others))),
          sum: builder.declare('v128', simd.constant(0)),
        };
      });
      builder.loop(0, others, 1, (j) => {
        const address = simd.address(other, i32.add(i32.mul(j, width), k));
        const v = builder.declare('v128', simd.load(address));
        for (const { withU, rowFactors, sum } of cells) {
          const factor = simd.loadToAllLanes(simd.address(rowFactors, j));
          const [value] = withU.bind({ operands: [undefined, v, factor] }).results;
          builder.set(sum, simd.op('add', sum, value));
        }
      });
      cells.forEach(({ at, sum }) => builder.emit(simd.store(simd.address(sums, at), sum)));
    });
  });
  return builder.build();
}
