import { get, put, SIZE } from './memory';

export function cumsum(
  rows: usize,
  output: usize,
  values: usize,
  stride: usize,
  cols: usize,
): void {
  for (let row: usize = 0; row < rows; row++) {
    let total: f64 = 0;
    for (let col: usize = 0; col < cols; col++) {
      total += <f64>get(values + row * stride, col);
      put(output, row * cols + col, <Real>total);
    }
  }
}

export function take(
  rows: usize,
  output: usize,
  values: usize,
  stride: usize,
  length: usize,
  wanted: usize,
  wantedStride: usize,
  cols: usize,
): void {
  for (let row: usize = 0; row < rows; row++) {
    for (let col: usize = 0; col < cols; col++) {
      const at = get(wanted + row * wantedStride, col);
      const value = get(values + row * stride, min(<usize>at, length - 1));
      put(output, row * cols + col, isNaN(at) ? at : value);
    }
  }
}

export function concat(
  rows: usize,
  output: usize,
  left: usize,
  leftStride: usize,
  leftCols: usize,
  right: usize,
  rightStride: usize,
  rightCols: usize,
): void {
  for (let row: usize = 0; row < rows; row++) {
    const target = output + row * (leftCols + rightCols) * SIZE;
    memory.copy(target, left + row * leftStride, leftCols * SIZE);
    memory.copy(target + leftCols * SIZE, right + row * rightStride, rightCols * SIZE);
  }
}

export function midranks(
  rows: usize,
  output: usize,
  values: usize,
  stride: usize,
  cols: usize,
): void {
  for (let row: usize = 0; row < rows; row++) {
    const sorted = values + row * stride;
    const ranks = output + row * cols * SIZE;
    for (let first: usize = 0; first < cols;) {
      const value = get(sorted, first);
      let end = first + 1;
      while (end < cols && get(sorted, end) == value) end++;
      const rank = <Real>(<i32>(first + end + 1)) * 0.5;
      do put(ranks, first, rank);
      while (++first < end);
    }
  }
}
