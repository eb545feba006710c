import { get, put, SIZE } from './memory';

/** Rows to a sweep: few enough that their cache lines last until the next column. */
const SWEEP: usize = 16;

export function transpose(rows: usize, cols: usize, source: usize, target: usize): void {
  for (let top: usize = 0; top < rows; top += SWEEP) {
    const bottom = min(top + SWEEP, rows);
    for (let col: usize = 0; col < cols; col++) {
      const line = target + col * rows * SIZE;
      for (let row = top; row < bottom; row++) {
        put(line, row, get(source, row * cols + col));
      }
    }
  }
}
