import { get, LANES, put, SIZE } from './memory';
import { sortLanes } from './network';
import { radixSort } from './radix';

/** Runs up to this long are sorted by a network, which then fits the first-level cache. */
const RUN: usize = 1024;
/** From this length on, merging the runs takes longer than a radix sort. */
const RADIX_FROM: usize = SIZE == 4 ? 4096 : 16384;

/** Sorts `count` adjacent runs in place, as many at once as a vector has lanes. */
function sortRuns(runs: usize, count: usize, length: usize, vectors: usize): void {
  for (let first: usize = 0; first < count; first += LANES) {
    // Spare lanes repeat the last run, which they then store again.
    const a = runs + first * length * SIZE;
    const b = runs + min(first + 1, count - 1) * length * SIZE;
    const c = runs + min(first + 2, count - 1) * length * SIZE;
    const d = runs + min(first + 3, count - 1) * length * SIZE;
    for (let i: usize = 0; i < length; i++) {
      const vector = vectors + 16 * i;
      put(vector, 0, get(a, i));
      put(vector, 1, get(b, i));
      if (LANES == 4) {
        put(vector, 2, get(c, i));
        put(vector, 3, get(d, i));
      }
    }
    sortLanes(vectors, length);
    for (let i: usize = 0; i < length; i++) {
      const vector = vectors + 16 * i;
      put(a, i, get(vector, 0));
      put(b, i, get(vector, 1));
      if (LANES == 4) {
        put(c, i, get(vector, 2));
        put(d, i, get(vector, 3));
      }
    }
  }
}

function merge(left: usize, right: usize, end: usize, target: usize): void {
  const middle = right;
  while (left < middle && right < end) {
    const fromRight = <usize>(load<Real>(right) < load<Real>(left));
    store<Real>(target, load<Real>(left + ((right - left) & (0 - fromRight))));
    right += fromRight * SIZE;
    left += (1 - fromRight) * SIZE;
    target += SIZE;
  }
  memory.copy(target, left, middle - left);
  memory.copy(target + middle - left, right, end - right);
}

function sortLongRow(row: usize, cols: usize, scratch: usize): void {
  const rest = cols % RUN;
  sortRuns(row, cols / RUN, RUN, scratch);
  sortRuns(row + (cols - rest) * SIZE, 1, rest, scratch);
  const bytes = cols * SIZE;
  let source = row;
  let target = scratch;
  for (let width = RUN * SIZE; width < bytes; width *= 2) {
    for (let at: usize = 0; at < bytes; at += 2 * width) {
      merge(
        source + at,
        source + min(at + width, bytes),
        source + min(at + 2 * width, bytes),
        target + at,
      );
    }
    const merged = target;
    target = source;
    source = merged;
  }
  if (source != row) memory.copy(row, source, bytes);
}

/** NaN is sorted as Infinity, and then put back at the end of its row. */
export function sort(
  rows: usize,
  output: usize,
  values: usize,
  stride: usize,
  cols: usize,
  scratch: usize,
): void {
  const infinity = v128.splat<Real>(<Real>Infinity);
  const bytes = cols * SIZE;
  for (let row: usize = 0; row < rows; row++) {
    for (let at: usize = 0; at < bytes; at += 16) {
      v128.store(
        output + row * bytes + at,
        v128.pmin<Real>(infinity, v128.load(values + row * stride + at)),
      );
    }
  }
  if (cols <= RUN) sortRuns(output, rows, cols, scratch);
  for (let row: usize = 0; row < rows; row++) {
    const sorted = output + row * bytes;
    if (cols >= RADIX_FROM) radixSort(sorted, cols, scratch);
    else if (cols > RUN) sortLongRow(sorted, cols, scratch);
    if (get(sorted, cols - 1) == <Real>Infinity) {
      let last = cols;
      for (let col: usize = 0; col < cols; col++) {
        if (isNaN(get(values + row * stride, col))) put(sorted, --last, <Real>NaN);
      }
    }
  }
}
