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

/** Moves `low` on by `step` bytes, without a branch, if the last entry that it passes is counted. */
function advance(low: usize, step: usize, value: Real, inclusive: bool): usize {
  const entry = load<Real>(low + step - SIZE);
  return low + (step & (0 - <usize>(inclusive ? entry <= value : entry < value)));
}

/** Bisects for four values at a time, so that no search waits on its own last step. */
function countSorted(
  sorted: usize,
  length: usize,
  values: usize,
  cols: usize,
  output: usize,
  inclusive: bool,
): void {
  for (let first: usize = 0; first < cols; first += 4) {
    // Spare searches repeat the last value.
    const second = min(first + 1, cols - 1);
    const third = min(first + 2, cols - 1);
    const fourth = min(first + 3, cols - 1);
    const a = get(values, first);
    const b = get(values, second);
    const c = get(values, third);
    const d = get(values, fourth);
    let lowA = sorted;
    let lowB = sorted;
    let lowC = sorted;
    let lowD = sorted;
    // `span` is the number of answers that are still possible.
    for (let span = length + 1; span > 1; span -= span >> 1) {
      const step = (span >> 1) * SIZE;
      lowA = inline.always(advance(lowA, step, a, inclusive));
      lowB = inline.always(advance(lowB, step, b, inclusive));
      lowC = inline.always(advance(lowC, step, c, inclusive));
      lowD = inline.always(advance(lowD, step, d, inclusive));
    }
    put(output, first, <Real>(<i32>((lowA - sorted) / SIZE)));
    put(output, second, <Real>(<i32>((lowB - sorted) / SIZE)));
    put(output, third, <Real>(<i32>((lowC - sorted) / SIZE)));
    put(output, fourth, <Real>(<i32>((lowD - sorted) / SIZE)));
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
    inline.always(
      countSorted(
        sorted + row * stride,
        length,
        values + row * valueStride,
        cols,
        output + row * cols * SIZE,
        false,
      ),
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
    inline.always(
      countSorted(
        sorted + row * stride,
        length,
        values + row * valueStride,
        cols,
        output + row * cols * SIZE,
        true,
      ),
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
