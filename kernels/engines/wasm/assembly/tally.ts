// How many values of an unsorted row lie below, and then up to, each of some limits.
import { get, put, SIZE } from './memory';
import { sort } from './sort';

/** How many sorted limits are less than a value, or at most that if `inclusive`. */
function limitsBefore(limits: usize, count: usize, value: Real, inclusive: bool): usize {
  let low: usize = 0;
  for (let span = count + 1; span > 1; span -= span >> 1) {
    const limit = get(limits, low + (span >> 1) - 1);
    low += (span >> 1) & (0 - <usize>(inclusive ? limit <= value : limit < value));
  }
  return low;
}

function increment(counts: usize, place: usize): void {
  store<u32>(counts + 4 * place, load<u32>(counts + 4 * place) + 1);
}

/** A value's class is 2 i if it lies between limits i - 1 and i, and 2 i + 1 if it first equals i. */
function countClasses(
  row: usize,
  length: usize,
  limits: usize,
  count: usize,
  classes: usize,
): void {
  const origin = get(limits, 0);
  const scale = <Real>(count - 1) / (get(limits, count - 1) - origin);
  const last = <i32>count - 2;
  for (let col: usize = 0; col < length; col++) {
    const value = get(row, col);
    // Limits are mostly evenly spaced.
    const guess = <usize>max(0, min(<i32>((value - origin) * scale), last));
    if (last >= 0 && get(limits, guess) < value && value < get(limits, guess + 1)) {
      inline.always(increment(classes, 2 * guess + 2));
    } else if (!isNaN(value)) {
      const below = inline.always(limitsBefore(limits, count, value, false));
      increment(classes, 2 * below + <usize>(below < count && get(limits, below) == value));
    }
  }
}

/** `scratch` holds the limits, and then what `sort` needs for them or a count for each class. */
export function tally(
  rows: usize,
  output: usize,
  values: usize,
  stride: usize,
  length: usize,
  given: usize,
  givenStride: usize,
  count: usize,
  scratch: usize,
): void {
  const classes = scratch + (count + 4) * SIZE;
  for (let row: usize = 0; row < rows; row++) {
    sort(1, scratch, given + row * givenStride, 0, count, classes);
    memory.fill(classes, 0, 4 * (2 * count + 1));
    countClasses(values + row * stride, length, scratch, count, classes);
    for (let at = classes + 4; at <= classes + 8 * count; at += 4) {
      store<u32>(at, load<u32>(at) + load<u32>(at - 4));
    }
    for (let col: usize = 0; col < count; col++) {
      const limit = get(given + row * givenStride, col);
      const totals = classes + 8 * limitsBefore(scratch, count, limit, false);
      put(output, 2 * row * count + col, isNaN(limit) ? 0 : <Real>load<u32>(totals));
      put(output, (2 * row + 1) * count + col, isNaN(limit) ? 0 : <Real>load<u32>(totals, 4));
    }
  }
}
