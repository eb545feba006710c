import type { Formula } from '#kernels/formula/trace.js';
import { FunctionBuilder, i32, type Code, type Local } from './encoding.js';
import { VectorFormula } from './formula.js';
import type { Simd } from './simd.js';

/** What the body of a loop over rows has at hand. */
export interface RowScope {
  readonly builder: FunctionBuilder;
  readonly row: Local;
  readonly cols: Local;
  readonly targets: readonly Local[];
  /** Emits the formula for the vector of columns that begins at `col`. */
  readonly evaluate: (col: Local) => Code[];
}

/**
 * Builds `run(rows, cols, parameters, ...targets, ...operands)`, where an operand is an address and
 * a row stride in bytes. A `wide` operand has a value for each column, any other one for the row.
 */
export function buildRowLoop(
  simd: Simd,
  formula: Formula,
  wide: readonly boolean[],
  targetCount: number,
  body: (scope: RowScope) => void,
): Uint8Array<ArrayBuffer> {
  const builder = new FunctionBuilder(3 + targetCount + 2 * wide.length);
  const [rows, cols, parameters, ...rest] = builder.parameters;
  const targets = rest.slice(0, targetCount);
  const operands = rest.slice(targetCount);
  const forCall = VectorFormula.start(builder, simd, formula, parameters);

  builder.loop(0, rows, 1, (row) => {
    const starts = wide.map((_, i) =>
      builder.declare('i32', i32.add(operands[2 * i], i32.mul(row, operands[2 * i + 1]))),
    );
    const forRow = forCall.bind({
      operands: starts.map((start, i) => (wide[i] ? undefined : simd.loadToAllLanes(start))),
    });
    const evaluate = (col: Local): Code[] =>
      forRow.bind({
        operands: starts.map((start) => simd.load(simd.address(start, col))),
        column: simd.op(
          'add',
          simd.fromInteger(col),
          simd.vector((lane) => lane),
        ),
      }).results;
    body({ builder, row, cols, targets, evaluate });
  });
  return builder.build();
}
