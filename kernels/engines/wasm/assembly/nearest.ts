import { get, LANES, put, SIZE } from './memory';

/**
 * Moves the distances that are below their row's bound to the front of the row, and their columns to
 * the same places of `columns`. All pass a bound of NaN. Each bound is replaced by how many passed.
 */
export function keepBelow(
  rows: usize,
  cols: usize,
  stride: usize,
  tile: usize,
  bounds: usize,
  columns: usize,
): void {
  for (let row: usize = 0; row < rows; row++) {
    const distances = tile + row * stride * SIZE;
    const bound = get(bounds, row);
    const open = isNaN(bound);
    const limit = v128.splat<Real>(bound);
    let count: usize = 0;
    for (let first: usize = 0; first < cols; first += LANES) {
      if (open || v128.any_true(v128.lt<Real>(v128.load(distances + first * SIZE), limit))) {
        for (let col = first; col < min(first + LANES, cols); col++) {
          const distance = get(distances, col);
          if (open || distance < bound) {
            put(distances, count, distance);
            put(columns, row * stride + count, <Real>col);
            count++;
          }
        }
      }
    }
    put(bounds, row, <Real>count);
  }
}
