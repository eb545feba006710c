import { get, put, SIZE } from './memory';

/** Transposes each `width` rows into a panel, so that a vector holds one coordinate of several rows. */
export function packPanels(
  rows: usize,
  dims: usize,
  width: usize,
  source: usize,
  panels: usize,
): void {
  for (let first: usize = 0; first < rows; first += width) {
    const panel = panels + first * dims * SIZE;
    for (let lane: usize = 0; lane < width; lane++) {
      // The last row fills the spare lanes, where stale bytes could be slow subnormal numbers.
      const row = source + min(first + lane, rows - 1) * dims * SIZE;
      for (let k: usize = 0; k < dims; k++) {
        put(panel, k * width + lane, get(row, k));
      }
    }
  }
}
