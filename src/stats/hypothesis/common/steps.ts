import type { Steps } from '#core/progress.js';

/** Calls `finish` for each slice, with a chance to pause after every `stride` of them. */
export function* sliceBySlice(
  rows: number,
  finish: (row: number) => void,
  stride = 16,
): Steps<void> {
  for (let row = 0; row < rows; row++) {
    finish(row);
    if ((row + 1) % stride === 0) {
      yield row / rows;
    }
  }
}
