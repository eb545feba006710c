// Keeps what is measured within the range of its type, or says that it is not.
import { where, type Expr } from '#kernels/formula/expr.js';
import type { Call } from '#core/call.js';
import { evaluate, pathOf, toFloat64, type Path } from '#core/evaluate.js';
import { isTensor, type Input } from '#core/input.js';
import { lastAxisRows, toRows } from '#core/rearrange.js';
import { moderated, unitOf } from '#core/scaling.js';
import { sizeOf } from '#core/shape.js';
import { columnCount, leadingShape } from '../linalg/stack.js';
import type { MetricDefinition } from './formulas/definition.js';
import { columnsOf, mapColumns } from './stacks.js';

/** Values within this factor of 1 have products in range. */
const MODERATE = { host: 2 ** 200, tensor: 2 ** 24 };
/** The squares of distances below these have lost digits, or are about to. */
const LEAST_SQUARABLE = { host: 2 ** -500, tensor: 2 ** -56 };

/** The weights as a metric takes them: on a moderate scale, if only their ratios matter. */
export function weightsFor(call: Call, path: Path, definition: MetricDefinition, w: Input): Input {
  if (!definition.ignoresScaleOfWeights) {
    return w;
  }
  const expr = moderated(lastAxisRows(w), MODERATE[path]);
  return evaluate(call, pathOf([w]), 1, [{ expr, shape: w.shape }])[0];
}

/** A power of two near a magnitude, or 1 if that is moderate for the path. */
export function unitIfExtreme(path: Path, magnitude: Expr): Expr {
  const isModerate = magnitude.gt(1 / MODERATE[path]).and(magnitude.lt(MODERATE[path]));
  return where(isModerate, 1, unitOf(magnitude));
}

/** Whether dividing by some units is known, without reading a tensor, to change nothing. */
export function areAllOne(units: Input): boolean {
  return !isTensor(units) && units.data.every((unit) => unit === 1);
}

/** A unit for each column of each matrix, by its greatest magnitude in any of the stacks. */
export function columnUnits(call: Call, path: Path, stacks: readonly Input[]): Input {
  const count = sizeOf(leadingShape(stacks[0])) * columnCount(stacks[0]);
  const greatest = stacks.map((stack) => columnsOf(stack).abs().max());
  const expr = unitIfExtreme(
    path,
    greatest.reduce((a, b) => a.atLeast(b)),
  );
  return evaluate(call, pathOf(stacks), count, [{ expr, shape: [count] }])[0];
}

/** Divides each column by its unit, which rounds nothing. */
export function inUnits(
  call: Call,
  path: Path,
  stacks: readonly Input[],
  units: Input,
): readonly Input[] {
  const unit = toRows(units, units.shape, []);
  return areAllOne(units) ? stacks : mapColumns(call, path, stacks, (columns) => columns.div(unit));
}

/**
 * For a method that works on squared distances, and has found none above `greatest`. Unless the rows
 * of `matrix` are all the same, that may be because the squares vanished.
 */
export async function warnIfSquaresVanish(
  call: Call,
  matrix: Input,
  greatest: number,
): Promise<void> {
  const least = LEAST_SQUARABLE[isTensor(matrix) ? 'tensor' : 'host'];
  if (greatest >= least) {
    return;
  }
  const columns = toRows(matrix, matrix.shape, [0]);
  const count = sizeOf(matrix.shape.slice(1));
  // Condensed distances are measured from zero.
  const expr = matrix.shape.length === 1 ? columns.max() : columns.max().sub(columns.min());
  const [array] = evaluate(call, pathOf([matrix]), count, [{ expr, shape: [count] }]);
  const spans = await toFloat64(call, array);
  if (spans.some((span) => span > 0) && spans.every((span) => span < least)) {
    call.warn(
      'the squared distances are too small to hold, so the result may be wrong; scale the data up',
    );
  }
}
