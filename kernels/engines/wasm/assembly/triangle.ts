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

/** The lanes in which a distance is below the least of its row, or that of its column. */
function undercuts(distances: v128, rowLeast: v128, columnLeast: usize): v128 {
  return v128.lt<Real>(distances, v128.pmax<Real>(rowLeast, v128.load(columnLeast)));
}

/** Four vectors share one branch, which is seldom taken. */
const SEARCH_STEP: usize = LANES * 4;

/**
 * Offers each distance in some rows to both its ends, which keep the `least` and who is `nearest`.
 * Returns false if one was not finite, and perhaps if their sum overflows.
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
    for (let col = row + 1; col < n; col += SEARCH_STEP) {
      if (col + SEARCH_STEP <= n) {
        const distances = base + col * SIZE;
        const bounds = least + col * SIZE;
        const a = v128.load(distances);
        const b = v128.load(distances, 16);
        const c = v128.load(distances, 32);
        const d = v128.load(distances, 48);
        const total = v128.add<Real>(v128.add<Real>(a, b), v128.add<Real>(c, d));
        faults = v128.or(faults, v128.sub<Real>(total, total));
        const early = v128.or(undercuts(a, rowLeast, bounds), undercuts(b, rowLeast, bounds + 16));
        const late = v128.or(
          undercuts(c, rowLeast, bounds + 32),
          undercuts(d, rowLeast, bounds + 48),
        );
        if (!v128.any_true(v128.or(early, late))) continue;
      }
      for (let other = col; other < min(col + SEARCH_STEP, n); other++) {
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
