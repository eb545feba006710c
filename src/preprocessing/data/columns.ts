// Data as an object of named vectors, which is what a batch of `tf.data.csv` is.
import { cast, stack, tensor1d, tidy, type Tensor } from '@tensorflow/tfjs-core';
import { show, type Call } from '#core/call.js';
import { withNames } from '#core/column-names.js';
import { isTensor, toInput, type HostArray, type Input } from '#core/input.js';
import { NDArray } from '#core/ndarray.js';
import { isPlainObject } from '#core/options.js';
import { allocateFor } from '#core/sequences.js';
import { showShape } from '#core/shape.js';
import type { Data } from '#core/types.js';

/** A vector for each feature, under its name. The features are in the order of the keys. */
export type Columns = { readonly [name: string]: Data };

export function isColumns(data: unknown): data is Columns {
  if (!isPlainObject(data)) {
    return false;
  }
  const isShaped = 'data' in data && 'shape' in data && !isTensor(data.shape);
  return !isShaped && Object.keys(data).length > 0;
}

function readColumns(call: Call, name: string, columns: Columns): Input[] {
  let rows: number | undefined;
  return Object.entries(columns).map(([key, column]) => {
    const place = `column ${show(key)} of ${name}`;
    if (typeof column !== 'object' || column === null) {
      throw call.error(
        `${place} must be a vector, but is ${show(column)}; ` +
          'call batch() on a dataset of single samples, and fromRecords on a list of them',
      );
    }
    const input = toInput(call, place, column);
    rows ??= input.shape[0];
    if (input.shape.length !== 1 || input.shape[0] !== rows) {
      const wanted =
        input.shape.length === 1 ? `have length ${rows}, like the first` : 'be a vector';
      throw call.error(`${place} must ${wanted}, but has shape ${showShape(input.shape)}`);
    }
    return input;
  });
}

function joinOnHost(call: Call, columns: readonly HostArray[]): NDArray {
  const shape = [columns[0].data.length, columns.length];
  const data = allocateFor(call, shape);
  columns.forEach((column, col) => {
    column.data.forEach((value, row) => (data[row * columns.length + col] = value));
  });
  return new NDArray(data, shape);
}

function joinOnDevice(columns: readonly Input[]): Tensor {
  const toFloats = (column: Input): Tensor =>
    isTensor(column) ? cast(column, 'float32') : tensor1d(new Float32Array(column.data));
  return tidy(() => stack(columns.map(toFloats), 1));
}

/** Calls `work` with columns as one matrix, which lasts until it returns, and with other data as it is. */
export function withMatrix<Result>(
  call: Call,
  name: string,
  data: unknown,
  work: (matrix: unknown) => Result,
): Result {
  if (!isColumns(data)) {
    return work(data);
  }
  const columns = readColumns(call, name, data);
  if (!columns.some(isTensor)) {
    return work(withNames(joinOnHost(call, columns as HostArray[]), Object.keys(data)));
  }
  const matrix = joinOnDevice(columns);
  try {
    return work(withNames(matrix, Object.keys(data)));
  } finally {
    matrix.dispose();
  }
}
