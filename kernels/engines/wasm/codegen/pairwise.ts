import type { Metric } from '#kernels/contracts/pairwise.js';
import { range } from '#kernels/range.js';
import { FunctionBuilder, i32, type Code, type Local } from './encoding.js';
import { VectorFormula } from './formula.js';
import { VECTOR_BYTES, type Simd } from './simd.js';

/** Rows of `b` are packed in panels this many vectors wide. */
export const PANEL_VECTORS = 2;
/** Rows of `a` are packed in panels this many values wide, and those of the tile written as many at a time. */
export const ROW_MULTIPLE = 4;

/** How many rows to measure against a panel at once, so that all their sums fit in registers. */
export function rowsPerStep(metric: Metric): number {
  return [ROW_MULTIPLE, 2][metric.terms.results.length - 1] ?? 1;
}

/**
 * Builds `run(rows, cols, dims, block, parameters, aPanels, panels, weights, tile)`, which fills
 * the row-major `tile`. `cols` is a whole number of panels.
 *
 * Eight accumulators stay in registers: a few rows of `a` against one panel. Each lane adds its own
 * pair's terms in order, so a distance does not depend on where in a tile it falls.
 */
export function buildPairwise(simd: Simd, metric: Metric): Uint8Array<ArrayBuffer> {
  const builder = new FunctionBuilder(9);
  const [rows, cols, dims, block, parameters, aPanels, panels, weights, tile] = builder.parameters;
  const terms = VectorFormula.start(builder, simd, metric.terms, parameters);
  const finish = VectorFormula.start(builder, simd, metric.finish, parameters);
  const fold = metric.combine === 'sum' ? 'add' : 'max';
  const height = rowsPerStep(metric);
  const cells = range(height).flatMap((r) => range(PANEL_VECTORS).map((v) => ({ r, v })));
  const zeros = (): Local[][] =>
    cells.map(() => metric.terms.results.map(() => builder.declare('v128', simd.constant(0))));
  const accumulate = (into: readonly Local[], values: readonly Code[]): void =>
    into.forEach((local, i) => builder.set(local, simd.op(fold, local, values[i])));

  function sumBlock(start: Local, panel: Local, begin: Local): Local[][] {
    const parts = zeros();
    const end = builder.declare('i32', i32.mul(i32.min(i32.add(begin, block), dims), simd.bytes));
    builder.loop(i32.mul(begin, simd.bytes), end, simd.bytes, (offset) => {
      const line = builder.declare(
        'i32',
        i32.add(panel, i32.mul(offset, PANEL_VECTORS * simd.lanes)),
      );
      const weight = metric.weighted ? simd.loadToAllLanes(i32.add(weights, offset)) : undefined;
      const withV = range(PANEL_VECTORS).map((v) =>
        terms.bind({ operands: [undefined, simd.load(line, v * VECTOR_BYTES), weight] }),
      );
      const aLine = builder.declare('i32', i32.add(start, i32.mul(offset, ROW_MULTIPLE)));
      const us = range(height).map((r) =>
        builder.declare('v128', simd.loadToAllLanes(aLine, r * simd.bytes)),
      );
      cells.forEach(({ r, v }, cell) =>
        accumulate(parts[cell], withV[v].bind({ operands: [us[r]] }).results),
      );
    });
    return parts;
  }

  builder.loop(0, rows, height, (row) => {
    const lane = i32.and(row, ROW_MULTIPLE - 1);
    const first = i32.add(i32.mul(i32.sub(row, lane), dims), lane);
    const start = builder.declare('i32', simd.address(aPanels, first));
    builder.loop(0, cols, PANEL_VECTORS * simd.lanes, (col) => {
      const panel = builder.declare('i32', simd.address(panels, i32.mul(col, dims)));
      const totals = zeros();
      builder.loop(0, dims, block, (begin) => {
        sumBlock(start, panel, begin).forEach((parts, cell) => accumulate(totals[cell], parts));
      });
      cells.forEach(({ r, v }, cell) => {
        const [distance] = finish.bind({ operands: totals[cell] }).results;
        const address = simd.address(tile, i32.add(i32.mul(i32.add(row, r), cols), col));
        builder.emit(simd.store(address, distance, v * VECTOR_BYTES));
      });
    });
  });
  return builder.build();
}
