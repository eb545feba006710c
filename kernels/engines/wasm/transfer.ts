import type { Floats, Layout, Values } from '#kernels/storage.js';

/** Fewer values are copied faster by a loop than by two calls. */
const MIN_SHIFTED = 128;

/** Copies `length` values, converting them to the precision of the target. */
export function copyRange(
  source: Values,
  from: number,
  target: Floats,
  to: number,
  length: number,
): void {
  // V8 copies to or from shared memory a byte at a time unless both ends align to eight bytes.
  const misaligned =
    source.BYTES_PER_ELEMENT === 4 &&
    target.BYTES_PER_ELEMENT === 4 &&
    (source.byteOffset + target.byteOffset + 4 * (from + to)) % 8 !== 0;
  if (!misaligned) {
    target.set(source.subarray(from, from + length), to);
  } else if (length < MIN_SHIFTED || isShared(target)) {
    copySingles(source, from, target, to, length);
  } else {
    // The target is private, so it can be filled one place off, where it aligns, and then shifted.
    target.set(source.subarray(from, from + length - 1), to + 1);
    target.copyWithin(to, to + 1, to + length);
    target[to + length - 1] = source[from + length - 1];
  }
}

function isShared({ buffer }: Values): boolean {
  return !(buffer instanceof ArrayBuffer);
}

function copySingles(
  source: Values,
  from: number,
  target: Floats,
  to: number,
  length: number,
): void {
  for (let i = 0; i < length; i++) {
    target[to + i] = source[from + i];
  }
}

/**
 * Calls `copy` for each run of rows that are adjacent in the array, with the run's first position in
 * the array and in the packed rows.
 */
export function forEachRun(
  { cols, inner }: Layout,
  first: number,
  count: number,
  copy: (strided: number, packed: number, rows: number) => void,
): void {
  for (let row = first; row < first + count;) {
    const within = row % inner;
    const rows = Math.min(inner - within, first + count - row);
    copy((row - within) * cols + within, (row - first) * cols, rows);
    row += rows;
  }
}

/** Copies `count` rows from `first` on to `heap`, row-major, converting them to its precision. */
export function copyIn(
  data: Values,
  layout: Layout,
  first: number,
  count: number,
  heap: Floats,
  at: number,
): void {
  const { cols, inner } = layout;
  if (inner === 1 || cols === 1) {
    copyRange(data, first * cols, heap, at, count * cols);
  } else {
    forEachRun(layout, first, count, (strided, packed, rows) =>
      transpose(data, strided, inner, heap, at + packed, cols, cols, rows),
    );
  }
}

/** The reverse of `copyIn`. */
export function copyOut(
  data: Floats,
  layout: Layout,
  first: number,
  count: number,
  heap: Floats,
  at: number,
): void {
  const { cols, inner } = layout;
  if (inner === 1 || cols === 1) {
    copyRange(heap, at, data, first * cols, count * cols);
  } else {
    forEachRun(layout, first, count, (strided, packed, rows) =>
      transpose(heap, at + packed, cols, data, strided, inner, rows, cols),
    );
  }
}

/** Rows to a sweep of a transposition: few enough that their cache lines last until the next column. */
const SWEEP = 16;

/** Copies a matrix of `rows` by `cols` to its transpose. Each stride is from one row to the next. */
function transpose(
  source: Values,
  from: number,
  sourceStride: number,
  target: Floats,
  to: number,
  targetStride: number,
  rows: number,
  cols: number,
): void {
  for (let top = 0; top < rows; top += SWEEP) {
    const bottom = Math.min(top + SWEEP, rows);
    for (let col = 0; col < cols; col++) {
      const start = to + col * targetStride;
      for (
        let row = top, next = from + top * sourceStride + col;
        row < bottom;
        row++, next += sourceStride
      ) {
        target[start + row] = source[next];
      }
    }
  }
}
