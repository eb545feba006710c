import { get, put, SIZE } from './memory';

/** A position for each value of each byte of a key. */
const TABLE_BYTES: usize = 256 * 4;

/** Bits that are in the order of the number when read as an unsigned integer. */
function keyAt(address: usize): u64 {
  const bits = SIZE == 4 ? <i64>load<i32>(address) : load<i64>(address);
  return <u64>(bits ^ ((bits >> 63) | ((<i64>1) << (8 * <i64>SIZE - 1))));
}

function cellOf(table: usize, key: u64, digit: usize): usize {
  return table + 4 * <usize>((key >> (8 * <u64>digit)) & 255);
}

/** Turns counts into the positions where each value's entries begin. */
function toStarts(table: usize): void {
  for (let cell = table, start: usize = 0; cell < table + TABLE_BYTES; cell += 4) {
    const count = load<usize>(cell);
    store<usize>(cell, start);
    start += count;
  }
}

/**
 * Sorts a row without NaN a byte at a time, from the lowest. `scratch` must hold another row, and
 * then 1,024 bytes for each byte of a number.
 */
export function radixSort(row: usize, cols: usize, scratch: usize): void {
  const tables = scratch + cols * SIZE;
  memory.fill(tables, 0, SIZE * TABLE_BYTES);
  for (let col: usize = 0; col < cols; col++) {
    const key = inline.always(keyAt(row + col * SIZE));
    for (let digit: usize = 0; digit < SIZE; digit++) {
      const cell = inline.always(cellOf(tables + digit * TABLE_BYTES, key, digit));
      store<usize>(cell, load<usize>(cell) + 1);
    }
  }
  let source = row;
  let target = scratch;
  for (let digit: usize = 0; digit < SIZE; digit++) {
    const table = tables + digit * TABLE_BYTES;
    // A byte that all keys share, as the low ones of whole numbers do, orders nothing.
    if (load<usize>(cellOf(table, keyAt(source), digit)) == cols) continue;
    toStarts(table);
    for (let col: usize = 0; col < cols; col++) {
      const cell = inline.always(cellOf(table, inline.always(keyAt(source + col * SIZE)), digit));
      const place = load<usize>(cell);
      store<usize>(cell, place + 1);
      put(target, place, get(source, col));
    }
    const sorted = target;
    target = source;
    source = sorted;
  }
  if (source != row) memory.copy(row, source, cols * SIZE);
}
