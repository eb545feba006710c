// Counts are summaries already, and exact tests need every digit of them, so they come to the host.
import { Batch } from '#core/batch.js';
import type { Call } from '#core/call.js';
import { toHostArray } from '#core/input.js';
import { padShape, showShape, sizeOf, type Shape } from '#core/shape.js';
import type { Axis } from '#core/types.js';
import { withoutTensors } from '../parametric/host-arrays.js';

export interface TableOptions {
  /** The axes that make up one table. The others run over separate tests. */
  axis?: Axis;
  /** Keep the table's axes, with length 1. */
  keepdims?: boolean;
}

export interface Tables {
  /** On the host path, with a slice for each table. */
  readonly batch: Batch;
  /** Of one table. */
  readonly shape: Shape;
  /** Table after table, each in row-major order. One that holds a NaN is all NaN. */
  readonly cells: Float64Array;
}

export async function readTables(
  call: Call,
  name: string,
  value: unknown,
  { axis, keepdims }: Required<TableOptions>,
): Promise<Tables> {
  const array = await withoutTensors(call, { [name]: value }, (args) =>
    toHostArray(call, name, args[name]),
  );
  const batch = new Batch(call, [{ arrays: { [name]: array } }], {
    axis,
    keepdims,
    nanPolicy: 'propagate',
  });
  const shape = batch.axes.map((own) => padShape(array.shape, 1)[own]);
  if (sizeOf(shape) === 0) {
    throw call.error(`${name} must have cells, but has shape ${showShape(array.shape)}`);
  }
  const negative = array.data.find((count) => count < 0 || count === Infinity);
  if (negative !== undefined) {
    throw call.error(`${name} must be finite and not negative, but holds ${negative}`);
  }
  return { batch, shape, cells: batch.readNow({ cells: batch.samples[0].values }).cells };
}
