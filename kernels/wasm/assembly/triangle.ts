// Sweeps over a condensed matrix that lies whole in memory, for the merge rounds of linkage.
import { get, LANES, put, SIZE } from './memory';

/** The address at which a row's entry for column 0 would be. */
export function rowBase(matrix: usize, n: usize, row: usize): usize {
  const before = <usize>((<u64>row * <u64>(n * 2 - row - 1)) >> 1);
  return matrix + (before - row - 1) * SIZE;
}

function offer(least: usize, nearest: usize, cluster: usize, other: usize, distance: Real): void {
  if (distance < get(least, cluster)) {
    put(least, cluster, distance);
    store<usize>(nearest + cluster * 4, other);
  }
}

/**
 * Offers each distance in some rows to both its ends, which keep the `least` and who is `nearest`.
 * Returns whether they were all finite.
 */
export function searchRows(
  matrix: usize,
  n: usize,
  start: usize,
  end: usize,
  least: usize,
  nearest: usize,
): bool {
  // x - x is zero for a finite x, and NaN otherwise.
  let faults = v128.splat<Real>(0);
  for (let row = start; row < end; row++) {
    const base = rowBase(matrix, n, row);
    let rowLeast = v128.splat<Real>(get(least, row));
    for (let col = row + 1; col < n; col += LANES) {
      if (col + LANES <= n) {
        const distances = v128.load(base + col * SIZE);
        faults = v128.or(faults, v128.sub<Real>(distances, distances));
        const bounds = v128.pmax<Real>(rowLeast, v128.load(least + col * SIZE));
        if (!v128.any_true(v128.lt<Real>(distances, bounds))) continue;
      }
      for (let other = col; other < min(col + LANES, n); other++) {
        const distance = get(base, other);
        faults = v128.or(faults, v128.splat<Real>(distance - distance));
        inline.always(offer(least, nearest, row, other, distance));
        inline.always(offer(least, nearest, other, row, distance));
      }
      rowLeast = v128.splat<Real>(get(least, row));
    }
  }
  return !v128.any_true(faults);
}

/**
 * Moves the rows from `start` to `end` to where they belong once the matrix has shrunk to `count`.
 * `places` holds, for each row and for `n`, how many earlier rows are kept. `patterns` holds, for each
 * vector of columns, the swizzle that packs those that are kept.
 */
export function compactRows(
  matrix: usize,
  n: usize,
  start: usize,
  end: usize,
  count: usize,
  places: usize,
  patterns: usize,
): void {
  for (let row = start; row < end; row++) {
    const place = load<usize>(places + row * 4);
    if (place == load<usize>(places + row * 4, 4)) continue;
    const source = rowBase(matrix, n, row);
    const target = rowBase(matrix, count, place);
    // What is written past the kept columns lands on entries that have been read already.
    let col = row + 1;
    for (; col < n && col % LANES != 0; col++) {
      put(target, load<usize>(places + col * 4), get(source, col));
    }
    for (; col + LANES <= n; col += LANES) {
      const packed = v128.swizzle(v128.load(source + col * SIZE), v128.load(patterns + col * SIZE));
      v128.store(target + load<usize>(places + col * 4) * SIZE, packed);
    }
    for (; col < n; col++) {
      put(target, load<usize>(places + col * 4), get(source, col));
    }
  }
}
