import { condensedRowStart, pairCount } from '#kernels/contracts/condensed.js';
import { RECURRENCES, type Recurrence } from '#kernels/contracts/recurrences.js';
import type { Pairs, Triangle } from '#kernels/contracts/triangle.js';
import { allocate, BYTES, type Floats, type Precision } from '#kernels/storage.js';
import type { CpuKernels } from '../cpu/engine.js';
import { toFloats, type Addon } from './addon.js';

/** Entries between pauses: a few milliseconds. */
const STEP_ENTRIES = 2 ** 22;

/** Mapping fresh memory can take as long as the merges, so a matrix serves again until it is collected. */
let spare: WeakRef<ArrayBufferLike> | undefined;

function borrow(precision: Precision, size: number): Floats {
  const buffer = spare?.deref();
  spare = undefined;
  if (!buffer || buffer.byteLength < size * BYTES[precision]) {
    return allocate(precision, size);
  }
  return precision === 'float32'
    ? new Float32Array(buffer, 0, size)
    : new Float64Array(buffer, 0, size);
}

/** What a sweep merges. */
interface Round extends Pairs {
  readonly method: Recurrence;
  readonly heights: Floats;
  readonly sizes: Floats;
}

/** Each row shrinks where it lies, so that cpp/triangle.h can sweep all of them at once. */
class NativeTriangle implements Triangle {
  readonly data: Floats;
  readonly nearest: Int32Array;
  readonly least: Floats;
  private bases: Int32Array;
  private readonly noMerges: Round;

  constructor(
    private readonly addon: Addon,
    n: number,
    private readonly precision: Precision,
  ) {
    this.data = borrow(precision, pairCount(n));
    this.nearest = new Int32Array(n).fill(-1);
    this.least = allocate(precision, n).fill(Infinity);
    this.bases = this.nearest.map((_, row) => condensedRowStart(n, row) - row - 1);
    const [none, unused] = [new Int32Array(0), allocate(precision, n)];
    this.noMerges = {
      method: RECURRENCES.complete,
      x: none,
      y: none,
      heights: unused,
      sizes: unused,
    };
    // The engine asks for huge pages when it first sees an array, which is best before it is filled.
    this.search(0, 0);
  }

  rowBase(row: number): number {
    return this.bases[row];
  }

  search(start: number, end: number): boolean {
    return this.sweep(start, end, this.noMerges);
  }

  *merge(method: Recurrence, { x, y }: Pairs, sizes: Float64Array): Generator<void> {
    const n = this.bases.length;
    const heights = allocate(this.precision, y.length).map((_, pair) => this.least[y[pair]]);
    const round = { method, x, y, heights, sizes: toFloats(sizes, this.precision) };
    this.nearest.fill(-1);
    this.least.fill(Infinity);
    for (let start = 0, end; start < n; start = end) {
      end = Math.min(n, start + Math.ceil(STEP_ENTRIES / (n - start)));
      this.sweep(start, end, round);
      yield;
    }
    const dropped = new Set(x);
    const kept = this.bases.map((_, row) => row).filter((row) => !dropped.has(row));
    this.bases = kept.map((old, row) => this.bases[old] + old - row);
  }

  release(): void {
    spare = new WeakRef(this.data.buffer);
  }

  private sweep(start: number, end: number, { method, x, y, heights, sizes }: Round): boolean {
    const { data, least, nearest, bases } = this;
    const allFinite = new Int32Array(1);
    const description = [data.length, bases.length, start, end, method, y.length];
    const arrays = [data, least, nearest, allFinite, bases, sizes, x, y, heights];
    this.addon.run('sweepTriangle', description, arrays);
    return allFinite[0] === 1;
  }
}

export function createTriangle(addon: Addon): CpuKernels['triangle'] {
  return (n, precision) => new NativeTriangle(addon, n, precision);
}
