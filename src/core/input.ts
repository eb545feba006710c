import { backend, Tensor } from '@tensorflow/tfjs-core';
import { watchBackend } from '#kernels/ops/readback.js';
import { allocate } from '#kernels/storage.js';
import {
  arrowEntries,
  columnNames,
  isArrowTable,
  isArrowVector,
  type ArrowTable,
} from './arrow.js';
import { show, type Call } from './call.js';
import { BackendError } from './errors.js';
import { readSync } from './read.js';
import { checkExtent, checkShape, sameShape, showShape, sizeOf, type Shape } from './shape.js';

/** Host values. `data` may be the caller's own array, so it is never written to. */
export interface HostArray {
  readonly data: Float64Array;
  readonly shape: Shape;
}

/** An array argument after checking and conversion. */
export type Input = HostArray | Tensor;

/** Deeper nesting than this is a list that contains itself. */
const MAX_RANK = 32;
const ARRAY_KINDS =
  'a number, a list of numbers, a typed array, an NDArray, an Arrow vector or table, or a tensor';

export function isTensor(value: unknown): value is Tensor {
  return value instanceof Tensor;
}

// The tag works on arrays from another realm, such as an iframe, where `instanceof` does not.
function typedArrayKind(value: unknown): string | undefined {
  const isTyped = ArrayBuffer.isView(value) && 'length' in value;
  return isTyped ? (value as Float64Array)[Symbol.toStringTag] : undefined;
}

function isList(value: unknown): value is ArrayLike<unknown> {
  return Array.isArray(value) || typedArrayKind(value) !== undefined;
}

function isShaped(value: unknown): value is { data: ArrayLike<unknown>; shape: Shape } {
  return (
    typeof value === 'object' &&
    value !== null &&
    'shape' in value &&
    'data' in value &&
    isList(value.data)
  );
}

/** Whether a value is a host array other than a list. */
function isHolder(value: unknown): boolean {
  return isShaped(value) || isArrowVector(value) || isArrowTable(value);
}

/** The number that an entry stands for, or `undefined` if it stands for none. */
export function toNumber(entry: unknown): number | undefined {
  if (typeof entry === 'number' || typeof entry === 'boolean') {
    return Number(entry);
  }
  if (typeof entry === 'bigint') {
    const value = Number(entry);
    return Number.isFinite(value) && BigInt(value) === entry ? value : undefined;
  }
  return entry === null || entry === undefined ? NaN : undefined;
}

/** The shape that the first entry at each depth implies. */
export function leadingShape(call: Call, name: string, value: unknown): number[] {
  const shape: number[] = [];
  let first = value;
  while (isList(first)) {
    if (shape.push(first.length) > MAX_RANK) {
      throw call.error(`${name} is nested more than ${MAX_RANK} deep`);
    }
    first = first[0];
  }
  if (isArrowVector(first)) {
    return [...shape, first.length];
  }
  if (isArrowTable(first)) {
    return [...shape, first.numRows, first.schema.fields.length];
  }
  return isShaped(first) && Array.isArray(first.shape)
    ? [...shape, ...(first.shape as Shape)]
    : shape;
}

function flatten(call: Call, name: string, value: ArrayLike<unknown>): HostArray {
  const shape = leadingShape(call, name, value);
  const data = call.guard(() => allocate('float64', sizeOf(shape)));
  const path: number[] = [];
  const here = (): string => name + path.map((index) => `[${index}]`).join('');
  const ragged = (found: string): Error => {
    const expected =
      path.length < shape.length ? `has length ${shape[path.length]}` : 'is a number';
    return call.error(
      `${name} is ragged: ${here()} ${found}, but ${name}${'[0]'.repeat(path.length)} ${expected}`,
    );
  };
  let filled = 0;

  function convert(entry: unknown): number {
    const number = toNumber(entry);
    if (number !== undefined) {
      return number;
    }
    if (isList(entry) || isHolder(entry)) {
      throw ragged('is a list');
    }
    const problem = typeof entry === 'bigint' ? 'which no number equals exactly' : 'not a number';
    throw call.error(`${here()} is ${show(entry)}, ${problem}`);
  }

  function visit(item: unknown): void {
    const depth = path.length;
    if (!isList(item) && isHolder(item)) {
      const part = toHostData(call, here(), item);
      if (!sameShape(part.shape, shape.slice(depth))) {
        throw ragged(`has shape ${showShape(part.shape)}`);
      }
      data.set(part.data, filled);
      filled += part.data.length;
    } else if (!isList(item) || item.length !== shape[depth]) {
      throw ragged(isList(item) ? `has length ${item.length}` : `is ${show(item)}`);
    } else if (depth < shape.length - 1) {
      for (path[depth] = 0; path[depth] < item.length; path[depth]++) {
        visit(item[path[depth]]);
      }
    } else if (typedArrayKind(item)?.startsWith('Big') === false) {
      data.set(item as ArrayLike<number>, filled);
      filled += item.length;
    } else {
      for (let i = 0; i < item.length; i++) {
        const entry = item[i];
        if (typeof entry === 'number') {
          data[filled++] = entry;
        } else {
          path[depth] = i;
          data[filled++] = convert(entry);
        }
      }
    }
    path.length = depth;
  }

  visit(value);
  return { data, shape };
}

function fromArrowTable(call: Call, name: string, table: ArrowTable): HostArray {
  const names = columnNames(table);
  const [rows, cols] = [table.numRows, names.length];
  const data = call.guard(() => allocate('float64', rows * cols));
  names.forEach((column, col) => {
    const values = toHostData(call, `${name}[${show(column)}]`, table.getChildAt(col)).data;
    for (let row = 0; row < rows; row++) {
      data[row * cols + col] = values[row];
    }
  });
  return { data, shape: [rows, cols] };
}

function toHostData(call: Call, name: string, value: unknown): HostArray {
  if (typedArrayKind(value) === 'Float64Array') {
    const data = value as Float64Array;
    return { data, shape: [data.length] };
  }
  if (isList(value)) {
    return flatten(call, name, value);
  }
  if (isShaped(value)) {
    const { data } = toHostData(call, `${name}.data`, value.data);
    checkShape(call, `${name}.shape`, value.shape, data.length);
    return { data, shape: [...value.shape] };
  }
  if (isArrowVector(value)) {
    return toHostData(call, name, arrowEntries(call, name, value));
  }
  if (isArrowTable(value)) {
    return fromArrowTable(call, name, value);
  }
  // A missing argument is a mistake, though a missing entry is NaN.
  const number = value === undefined || value === null ? undefined : toNumber(value);
  if (number === undefined) {
    throw call.error(`${name} must be ${ARRAY_KINDS}, but is ${show(value)}`);
  }
  return { data: Float64Array.of(number), shape: [] };
}

/** While a backend is starting, every tfjs op throws a bare `Error`, even `clone`. */
export function checkBackend(call: Call): void {
  try {
    backend();
  } catch {
    throw call.error('no tfjs backend is ready; await tf.ready() first', BackendError);
  }
  call.guard(watchBackend);
}

/** Checks and converts an array argument. Tensors stay where they are. */
export function toInput(call: Call, name: string, value: unknown): Input {
  if (!isTensor(value)) {
    return toHostData(call, name, value);
  }
  if (value.isDisposed) {
    throw call.error(`${name} is a tensor that has been disposed`);
  }
  if (value.dtype === 'string' || value.dtype === 'complex64') {
    throw call.error(`${name} must be a float32, int32 or bool tensor, but is ${value.dtype}`);
  }
  checkExtent(call, `the shape of ${name}`, value.shape);
  checkBackend(call);
  return value;
}

/** As `toInput`, for an option that may be absent or `null`. */
export function toOptionalInput(call: Call, name: string, value: unknown): Input | undefined {
  return value === undefined || value === null ? undefined : toInput(call, name, value);
}

/** As `toInput`, for synchronous host code: a tensor is read back from its device. */
export function toHostArray(call: Call, name: string, value: unknown): HostArray {
  const input = toInput(call, name, value);
  return isTensor(input)
    ? { data: new Float64Array(readSync(call, input)), shape: input.shape }
    : input;
}

export function checkRank(
  call: Call,
  name: string,
  input: Input,
  rank: number,
  meaning: string,
): void {
  if (input.shape.length !== rank) {
    throw call.error(`${name} must be ${meaning}, but has shape ${showShape(input.shape)}`);
  }
}
