// A few order statistics of a long row, without sorting it. As in Floyd and Rivest (1975), a sample
// brackets each one, and only the values within the bracket are sorted.
import { get, put, SIZE } from './memory';
import { sort } from './sort';

const SAMPLE_SIZE: usize = 16384;
/** Four standard deviations of a rank's place in the sample. */
const MARGIN: f64 = 257;
/** After this many passes over a row, it is sorted whole. */
const MAX_BRACKETS = 8;

/** Samples with a step of the golden ratio, which no period of the data shares. */
function sortSample(row: usize, length: usize, sample: usize, scratch: usize): void {
  for (let i: usize = 0; i < SAMPLE_SIZE; i++) {
    const share = <u64>(<u32>i * 0x9e3779b9);
    put(scratch, i, get(row, <usize>((share * <u64>length) >> 32)));
  }
  sort(1, sample, scratch, 0, SAMPLE_SIZE, scratch + SAMPLE_SIZE * SIZE);
}

/** Copies the values from `low` to `high`. Returns their number, and above it that of the lower ones. */
function keepWithin(row: usize, length: usize, low: Real, high: Real, kept: usize): u64 {
  let below: usize = 0;
  let count: usize = 0;
  for (let col: usize = 0; col < length; col++) {
    const value = get(row, col);
    const isBelow = <usize>(value < low);
    put(kept, count, value);
    below += isBelow;
    count += (<usize>(value <= high)) & (isBelow ^ 1);
  }
  return ((<u64>below) << 32) | (<u64>count);
}

/** `scratch` holds the sample, and then two rows and what `sort` needs beyond a row. */
export function selectRanks(
  rows: usize,
  output: usize,
  values: usize,
  stride: usize,
  length: usize,
  wanted: usize,
  wantedStride: usize,
  cols: usize,
  scratch: usize,
): void {
  const kept = scratch + SAMPLE_SIZE * SIZE;
  const spare = kept + (length + 4) * SIZE;
  for (let row: usize = 0; row < rows; row++) {
    const given = values + row * stride;
    sortSample(given, length, scratch, kept);
    // `kept` holds the `count` entries of the sorted row from `first` on.
    let first: usize = 0;
    let count: usize = 0;
    let brackets = 0;
    for (let col: usize = 0; col < cols; col++) {
      const at = get(wanted + row * wantedStride, col);
      const rank = min(<usize>at, length - 1);
      if (rank - first >= count && brackets++ < MAX_BRACKETS) {
        const place = (<f64>rank * <f64>SAMPLE_SIZE) / <f64>length;
        const isLast = place + MARGIN >= <f64>SAMPLE_SIZE;
        const low = place < MARGIN ? <Real>-Infinity : get(scratch, <usize>(place - MARGIN));
        const high = isLast ? <Real>NaN : get(scratch, <usize>(place + MARGIN));
        const counts = keepWithin(given, length, low, isNaN(high) ? <Real>Infinity : high, kept);
        first = <usize>(counts >> 32);
        count = isNaN(low) ? 0 : <usize>counts;
        if (count > 0) sort(1, kept, kept, 0, count, spare);
      }
      if (rank - first >= count) {
        sort(1, kept, given, 0, length, spare);
        first = 0;
        count = length;
      }
      put(output, row * cols + col, isNaN(at) ? at : get(kept, rank - first));
    }
  }
}
