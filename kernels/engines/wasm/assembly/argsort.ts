import { get, put, SIZE } from './memory';

/** Merges two adjacent runs of keys. A key's column lies `toColumn` bytes after it. */
function mergeKeyed(left: usize, right: usize, end: usize, target: usize, toColumn: usize): void {
  const middle = right;
  while (left < middle && right < end) {
    const fromRight = <usize>(load<Real>(right) < load<Real>(left));
    const chosen = left + ((right - left) & (0 - fromRight));
    store<Real>(target, load<Real>(chosen));
    store<Real>(target + toColumn, load<Real>(chosen + toColumn));
    right += fromRight * SIZE;
    left += (1 - fromRight) * SIZE;
    target += SIZE;
  }
  for (
    let rest = left < middle ? left : right, stop = left < middle ? middle : end;
    rest < stop;
    rest += SIZE
  ) {
    store<Real>(target, load<Real>(rest));
    store<Real>(target + toColumn, load<Real>(rest + toColumn));
    target += SIZE;
  }
}

/** A stable merge sort of (key, column) pairs between two halves of the working space. */
export function argsort(
  rows: usize,
  output: usize,
  values: usize,
  stride: usize,
  cols: usize,
  scratch: usize,
): void {
  const toColumn = cols * SIZE;
  for (let row: usize = 0; row < rows; row++) {
    const keys = values + row * stride;
    const order = output + row * toColumn;
    let source = scratch;
    let target = scratch + 2 * toColumn;
    let count: usize = 0;
    for (let col: usize = 0; col < cols; col++) {
      put(source, count, get(keys, col));
      put(source + toColumn, count, <Real>col);
      count += <usize>!isNaN(get(keys, col));
    }
    const bytes = count * SIZE;
    for (let width = SIZE; width < bytes; width *= 2) {
      for (let at: usize = 0; at < bytes; at += 2 * width) {
        mergeKeyed(
          source + at,
          source + min(at + width, bytes),
          source + min(at + 2 * width, bytes),
          target + at,
          toColumn,
        );
      }
      const merged = target;
      target = source;
      source = merged;
    }
    memory.copy(order, source + toColumn, bytes);
    for (let col: usize = 0; count < cols; col++) {
      if (isNaN(get(keys, col))) put(order, count++, <Real>col);
    }
  }
}
