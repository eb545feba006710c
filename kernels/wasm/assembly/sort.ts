import { get, LANES, put, SIZE } from './memory';

/** Runs up to this long are sorted by a network, which then fits the first-level cache. */
const RUN: usize = 1024;

/** Batcher's merge exchange (Knuth, algorithm 5.2.2M) on `length` vectors: each lane is sorted. */
function sortLanes(vectors: usize, length: usize): void {
  if (length < 2) return;
  const bytes = length * 16;
  const top = (<usize>16) << (31 - clz(length - 1));
  for (let p = top; p >= 16; p >>= 1) {
    let first: usize = 0;
    let distance = p;
    for (let q = top; q >= p; q >>= 1) {
      // Visits the offsets whose bit p is that of `first`.
      for (let i = first; i + distance < bytes; i = (((i | p) + 16) & ~p) | first) {
        const a = v128.load(vectors + i);
        const b = v128.load(vectors + i + distance);
        v128.store(vectors + i, v128.pmin<Real>(a, b));
        v128.store(vectors + i + distance, v128.pmax<Real>(b, a));
      }
      distance = q - p;
      first = p;
    }
  }
}

/** Sorts `count` adjacent runs in place, as many at once as a vector has lanes. */
function sortRuns(runs: usize, count: usize, length: usize, vectors: usize): void {
  for (let first: usize = 0; first < count; first += LANES) {
    const lanes = min(LANES, count - first);
    for (let lane: usize = 0; lane < lanes; lane++) {
      const run = runs + (first + lane) * length * SIZE;
      for (let i: usize = 0; i < length; i++) put(vectors, i * LANES + lane, get(run, i));
    }
    sortLanes(vectors, length);
    for (let lane: usize = 0; lane < lanes; lane++) {
      const run = runs + (first + lane) * length * SIZE;
      for (let i: usize = 0; i < length; i++) put(run, i, get(vectors, i * LANES + lane));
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
    if (cols > RUN) sortLongRow(sorted, cols, scratch);
    if (get(sorted, cols - 1) == <Real>Infinity) {
      let last = cols;
      for (let col: usize = 0; col < cols; col++) {
        if (isNaN(get(values + row * stride, col))) put(sorted, --last, <Real>NaN);
      }
    }
  }
}
