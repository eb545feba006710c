import { condensedRowStart } from '#kernels/contracts/condensed.js';
import type { Call } from '#core/call.js';
import { isTensor, type Input } from '#core/input.js';
import type { Progress } from '#core/progress.js';
import { consume, readAsync } from '#core/read.js';
import type { Space } from '../../distance/space.js';
import { notFinite } from '../large/errors.js';
import { DistanceMatrix } from './matrix.js';

const MAX_BATCH_PAIRS = 2 ** 21;
/** Coordinates to a batch: some tens of milliseconds on a CPU. */
const MAX_BATCH_WORK = 2 ** 27;

function createMatrix(call: Call, n: number, input: Input): DistanceMatrix {
  return call.guard(() => new DistanceMatrix(n, isTensor(input) ? 'float32' : 'float64'));
}

/** The error for a distance that is not finite. */
type Fault = (call: Call, row: number, col: number, distance: number) => Error;

/** Checks some rows that have just been filled, and notes the nearest neighbours in them. */
function inspectRows(
  call: Call,
  matrix: DistanceMatrix,
  start: number,
  end: number,
  fault: Fault = notFinite,
): void {
  if (matrix.triangle?.search(start, end)) {
    return;
  }
  for (let row = start; row < end; row++) {
    for (let col = row + 1; col < matrix.n; col++) {
      if (!Number.isFinite(matrix.get(row, col))) {
        throw fault(call, row, col, matrix.get(row, col));
      }
    }
  }
}

export async function fromCondensed(
  call: Call,
  n: number,
  distances: Input,
  fault?: Fault,
): Promise<DistanceMatrix> {
  const matrix = createMatrix(call, n, distances);
  matrix.data.set(isTensor(distances) ? await readAsync(call, distances) : distances.data);
  inspectRows(call, matrix, 0, n, fault);
  return matrix;
}

/** Has the backend compute the distances in batches of rows, each while the one before is searched. */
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

  async function compute(rowStart: number): Promise<void> {
    const rowEnd = endOfBatch(rowStart);
    const into = matrix.data.subarray(condensedRowStart(n, rowStart), condensedRowStart(n, rowEnd));
    const part = { ...whole, rowStart, rowEnd, into };
    const batch = space.distances(part, rows);
    const values = isTensor(batch) ? await consume(call, batch) : batch.data;
    if (values !== into) {
      into.set(values);
    }
  }

  let pending = compute(0);
  try {
    for (let start = 0; start < n - 1; start = endOfBatch(start)) {
      await pending;
      if (endOfBatch(start) < n - 1) {
        pending = compute(endOfBatch(start));
        pending.catch(() => undefined); // It is awaited, and so reported, on the next round.
      }
      inspectRows(call, matrix, start, endOfBatch(start));
      await progress.report(condensedRowStart(n, endOfBatch(start)) / matrix.data.length);
    }
  } finally {
    // A batch in flight still holds a tensor.
    await Promise.allSettled([pending]);
  }
  return matrix;
}
