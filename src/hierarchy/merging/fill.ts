import { condensedRowStart } from '../../../kernels/condensed.js';
import type { Call } from '../../core/call.js';
import { isTensor, type Input } from '../../core/input.js';
import type { Progress } from '../../core/progress.js';
import { consume, readAsync } from '../../core/read.js';
import type { Space } from '../../distance/space.js';
import { DistanceMatrix } from './matrix.js';

const MAX_BATCH_PAIRS = 2 ** 21;
/** Coordinates to a batch: some tens of milliseconds on a CPU. */
const MAX_BATCH_WORK = 2 ** 27;

function createMatrix(call: Call, n: number, input: Input): DistanceMatrix {
  return call.guard(() => new DistanceMatrix(n, isTensor(input) ? 'float32' : 'float64'));
}

/** Stores the condensed distances of the rows from `firstRow` on. */
function storeRows(
  call: Call,
  matrix: DistanceMatrix,
  firstRow: number,
  values: ArrayLike<number>,
): void {
  const { n } = matrix;
  for (let row = firstRow, at = 0; at < values.length; row++) {
    for (let col = row + 1; col < n; col++, at++) {
      if (!Number.isFinite(values[at])) {
        throw call.error(
          `distances must be finite, but that between observations ${row} and ${col} is ${values[at]}`,
        );
      }
    }
  }
  matrix.data.set(values, condensedRowStart(n, firstRow));
}

export async function fromCondensed(
  call: Call,
  n: number,
  distances: Input,
): Promise<DistanceMatrix> {
  const matrix = createMatrix(call, n, distances);
  storeRows(
    call,
    matrix,
    0,
    isTensor(distances) ? await readAsync(call, distances) : distances.data,
  );
  return matrix;
}

/** Has the backend compute the distances in batches of rows, each while the one before is stored. */
export async function fromObservations(
  call: Call,
  space: Space,
  progress: Progress,
): Promise<DistanceMatrix> {
  const [rows] = space.rows;
  const whole = space.pairs(rows);
  const n = whole.aRows;
  const matrix = createMatrix(call, n, rows);
  const batchPairs = Math.min(MAX_BATCH_PAIRS, MAX_BATCH_WORK / whole.dims);
  const endOfBatch = (start: number): number =>
    Math.min(n - 1, start + Math.ceil(batchPairs / (n - start)));

  async function compute(rowStart: number): Promise<ArrayLike<number>> {
    const batch = space.distances({ ...whole, rowStart, rowEnd: endOfBatch(rowStart) }, rows);
    return isTensor(batch) ? consume(call, batch) : batch.data;
  }

  let pending = compute(0);
  try {
    for (let start = 0; start < n - 1; start = endOfBatch(start)) {
      const values = await pending;
      if (endOfBatch(start) < n - 1) {
        pending = compute(endOfBatch(start));
        pending.catch(() => undefined); // It is awaited, and so reported, on the next round.
      }
      storeRows(call, matrix, start, values);
      await progress.report(condensedRowStart(n, endOfBatch(start)) / matrix.data.length);
    }
  } finally {
    // A batch in flight still holds a tensor.
    await Promise.allSettled([pending]);
  }
  return matrix;
}
