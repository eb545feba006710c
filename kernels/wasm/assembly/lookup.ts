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

function counts(entry: Real, value: Real, inclusive: bool): usize {
  return <usize>(inclusive ? entry <= value : entry < value);
}

/** Bisects for all the values of a row a level at a time, so that no search waits on another. */
function countSorted(
  sorted: usize,
  length: usize,
  values: usize,
  cols: usize,
  output: usize,
  inclusive: bool,
): void {
  const end = cols * SIZE;
  memory.fill(output, 0, end);
  for (let span = length; span > 1; span -= span >> 1) {
    const half = span >> 1;
    for (let at: usize = 0; at < end; at += SIZE) {
      const low = load<usize>(output + at);
      const passed = counts(get(sorted, low + half - 1), load<Real>(values + at), inclusive);
      store<usize>(output + at, low + (half & (0 - passed)));
    }
  }
  for (let at: usize = 0; at < end; at += SIZE) {
    const low = load<usize>(output + at);
    store<Real>(
      output + at,
      <Real>(low + counts(get(sorted, low), load<Real>(values + at), inclusive)),
    );
  }
}

export function countBelow(
  rows: usize,
  output: usize,
  sorted: usize,
  stride: usize,
  length: usize,
  values: usize,
  valueStride: usize,
  cols: usize,
): void {
  for (let row: usize = 0; row < rows; row++) {
    countSorted(
      sorted + row * stride,
      length,
      values + row * valueStride,
      cols,
      output + row * cols * SIZE,
      false,
    );
  }
}

export function countUpTo(
  rows: usize,
  output: usize,
  sorted: usize,
  stride: usize,
  length: usize,
  values: usize,
  valueStride: usize,
  cols: usize,
): void {
  for (let row: usize = 0; row < rows; row++) {
    countSorted(
      sorted + row * stride,
      length,
      values + row * valueStride,
      cols,
      output + row * cols * SIZE,
      true,
    );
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
