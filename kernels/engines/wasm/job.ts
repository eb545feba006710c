import type { Floats, Precision } from '#kernels/storage.js';

/** A WebAssembly module that imports its memory and keeps no state in it. */
export interface Binary {
  readonly bytes: Uint8Array<ArrayBuffer>;
}

/** A call of an exported function. Every argument is an `i32`; addresses are in bytes. */
export interface Call {
  readonly binary: Binary;
  readonly name: string;
  readonly args: readonly number[];
}

/**
 * Independent tasks, each of which copies its input to a small slot of WebAssembly memory, runs
 * there, and copies its output back. So the data stays in cache, and the memory, which can never
 * shrink, stays small.
 */
export interface Job {
  readonly precision: Precision;
  readonly taskCount: number;
  /** In values. `slot` below is likewise an index into `heap`. */
  readonly slotSize: number;
  stage(task: number, heap: Floats, slot: number): Call[];
  collect(task: number, heap: Floats, slot: number): void;
}

/** Lays out the arrays of a slot, aligned, and padded for a last vector that runs over. */
export class SlotLayout {
  size = 0;

  reserve(values: number): number {
    const start = this.size;
    this.size += 4 * Math.ceil(values / 4) + 4;
    return start;
  }
}
