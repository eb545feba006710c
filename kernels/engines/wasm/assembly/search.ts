import { get, put, SIZE } from './memory';

/** A sorted row that is longer than this does not stay in cache, and is searched a block at a time. */
const LONG_ROW: usize = 1 << 17;
const BLOCK: usize = 4096;

/** Moves `low` on by `step` bytes, without a branch, if the last entry that it passes is counted. */
function advance(low: usize, step: usize, value: Real, inclusive: bool): usize {
  const entry = load<Real>(low + step - SIZE);
  return low + (step & (0 - <usize>(inclusive ? entry <= value : entry < value)));
}

/** Bisects for four values at a time, so that no search waits on its own last step. */
function bisect(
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

function countSorted(
  sorted: usize,
  length: usize,
  values: usize,
  cols: usize,
  output: usize,
  inclusive: bool,
): void {
  // Each copy has its comparison fixed.
  if (inclusive) inline.always(bisect(sorted, length, values, cols, output, true));
  else inline.always(bisect(sorted, length, values, cols, output, false));
}

/** Adds `amount` to an entry of an array of counts, and returns what it was. */
function bump(counts: usize, index: usize, amount: usize): usize {
  const before = load<usize>(counts + 4 * index);
  store<usize>(counts + 4 * index, before + amount);
  return before;
}

/** Groups the values by the block of the sorted row that they fall in, and searches block by block. */
function countByBlock(
  sorted: usize,
  length: usize,
  values: usize,
  cols: usize,
  output: usize,
  inclusive: bool,
  scratch: usize,
): void {
  const fullBlocks = length / BLOCK;
  const grouped = scratch;
  const origins = grouped + cols * SIZE;
  const blockEnds = origins + 4 * cols;
  const cursors = blockEnds;
  for (let block: usize = 0; block < fullBlocks; block++) {
    put(blockEnds, block, get(sorted, (block + 1) * BLOCK - 1));
  }
  countSorted(blockEnds, fullBlocks, values, cols, output, inclusive);

  memory.fill(cursors, 0, 4 * (fullBlocks + 1));
  for (let col: usize = 0; col < cols; col++) bump(cursors, <usize>get(output, col), 1);
  for (let block: usize = 0, start: usize = 0; block <= fullBlocks; block++) {
    const count = load<usize>(cursors + 4 * block);
    store<usize>(cursors + 4 * block, start);
    start += count;
  }
  for (let col: usize = 0; col < cols; col++) {
    const at = bump(cursors, <usize>get(output, col), 1);
    put(grouped, at, get(values, col));
    store<usize>(origins + 4 * at, col);
  }

  for (let block: usize = 0, at: usize = 0; block <= fullBlocks; block++) {
    const skipped = block * BLOCK;
    const end = load<usize>(cursors + 4 * block);
    const group = grouped + at * SIZE;
    countSorted(
      sorted + skipped * SIZE,
      min(BLOCK, length - skipped),
      group,
      end - at,
      group,
      inclusive,
    );
    for (; at < end; at++) {
      put(output, load<usize>(origins + 4 * at), <Real>skipped + get(grouped, at));
    }
  }
}

/** The working space holds three times as many values as are looked for. */
function search(
  sorted: usize,
  length: usize,
  values: usize,
  cols: usize,
  output: usize,
  inclusive: bool,
  scratch: usize,
): void {
  if (length > LONG_ROW && cols > length / BLOCK) {
    countByBlock(sorted, length, values, cols, output, inclusive, scratch);
  } else {
    countSorted(sorted, length, values, cols, output, inclusive);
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
  scratch: usize,
): void {
  for (let row: usize = 0; row < rows; row++) {
    const target = output + row * cols * SIZE;
    search(sorted + row * stride, length, values + row * valueStride, cols, target, false, scratch);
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
  scratch: usize,
): void {
  for (let row: usize = 0; row < rows; row++) {
    const target = output + row * cols * SIZE;
    search(sorted + row * stride, length, values + row * valueStride, cols, target, true, scratch);
  }
}
