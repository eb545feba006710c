import type { Tensor } from '@tensorflow/tfjs-core';
import { checkCapacity, formatBytes, formatCount, KernelError } from './errors.js';

export type Precision = 'float32' | 'float64';
export type Floats = Float32Array | Float64Array;
/** What a host array or a main-memory tensor holds. */
export type Values = Floats | Int32Array | Uint8Array;

export const BYTES: Record<Precision, number> = { float32: 4, float64: 8 };

/**
 * A matrix within an array of shape `[rows / inner, cols, inner]`. With `inner` 1 it is row-major;
 * other values let a kernel work along any axis of an array without a transposed copy.
 */
export interface Layout {
  readonly rows: number;
  readonly cols: number;
  readonly inner: number;
}

/** Data for a kernel. It is loaded when the kernel runs, so describing work allocates nothing. */
export interface Source extends Layout {
  load(): Values | Tensor;
}

const MAX_ARRAY_LENGTH = 2 ** 31 - 1;

/** A zeroed typed array, or a `KernelError` that gives the size. */
export function allocate(precision: 'float64', size: number): Float64Array;
export function allocate(precision: Precision, size: number): Floats;
export function allocate(precision: Precision, size: number): Floats {
  checkCapacity(size, BYTES[precision], MAX_ARRAY_LENGTH, 'a typed array');
  try {
    return precision === 'float32' ? new Float32Array(size) : new Float64Array(size);
  } catch {
    const bytes = formatBytes(size * BYTES[precision]);
    throw new KernelError('limit', `out of memory for ${formatCount(size)} values (${bytes})`);
  }
}
