import type { Floats, Layout, Values } from '../storage.js';

/** Columns per sweep of a strided copy: few enough that their cache lines last until the next row. */
const SWEEP = 64;

/** Calls `copy` for each stretch of a row, with its positions in the array and in the packed rows. */
function forEachStretch(
  { cols, inner }: Layout,
  first: number,
  count: number,
  copy: (strided: number, packed: number, length: number) => void,
): void {
  for (let col = 0; col < cols; col += SWEEP) {
    const length = Math.min(SWEEP, cols - col);
    for (let row = first; row < first + count; row++) {
      const within = row % inner;
      copy((row - within) * cols + col * inner + within, (row - first) * cols + col, length);
    }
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
    heap.set(data.subarray(first * cols, (first + count) * cols), at);
    return;
  }
  forEachStretch(layout, first, count, (strided, packed, length) => {
    for (let i = 0; i < length; i++) {
      heap[at + packed + i] = data[strided + i * inner];
    }
  });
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
    data.set(heap.subarray(at, at + count * cols), first * cols);
    return;
  }
  forEachStretch(layout, first, count, (strided, packed, length) => {
    for (let i = 0; i < length; i++) {
      data[strided + i * inner] = heap[at + packed + i];
    }
  });
}
