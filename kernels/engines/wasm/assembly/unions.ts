// Merges many pairs of clusters `x < y` in one sweep over a condensed matrix, each into row `y`.
import { get, LANES, SIZE } from './memory';
import { rowBase } from './triangle';

// As in kernels/contracts/recurrences.ts, which has these formulas for one distance at a time.
const COMPLETE = 0;
const AVERAGE = 1;
const WEIGHTED = 2;

function add(a: v128, b: v128): v128 {
  return v128.add<Real>(a, b);
}

function mul(a: v128, b: v128): v128 {
  return v128.mul<Real>(a, b);
}

function update(
  method: i32,
  kx: v128,
  ky: v128,
  xy: v128,
  xSize: v128,
  ySize: v128,
  kSize: v128,
): v128 {
  if (method == COMPLETE) return v128.pmax<Real>(kx, ky);
  if (method == WEIGHTED) return mul(v128.splat<Real>(0.5), add(kx, ky));
  const size = add(xSize, ySize);
  if (method == AVERAGE) return v128.div<Real>(add(mul(xSize, kx), mul(ySize, ky)), size);
  const share = v128.div<Real>(v128.splat<Real>(1), add(size, kSize));
  const viaX = mul(mul(mul(add(kSize, xSize), share), kx), kx);
  const viaY = mul(mul(mul(add(kSize, ySize), share), ky), ky);
  return v128.sqrt<Real>(v128.sub<Real>(add(viaX, viaY), mul(mul(mul(kSize, share), xy), xy)));
}

/** The pairs are arrays `stride` bytes apart, in this order, padded with copies of the last pair. */
const X = 0;
const Y = 1;
const X_BASE = 2;
const HEIGHT = 3;
const X_SIZE = 4;
const Y_SIZE = 5;

function gather(a: usize, b: usize, c: usize, d: usize): v128 {
  const pair = v128.load_lane<Real>(b, v128.load_zero<Real>(a), 1);
  return LANES == 2 ? pair : v128.load_lane<f32>(d, v128.load_lane<f32>(c, pair, 2), 3);
}

/** The address of the distance from `k`, whose row is at `base`, to the `x` of the pair at `pair`. */
function toX(k: usize, base: usize, pair: usize, stride: usize): usize {
  const x = load<usize>(pair + stride * X);
  return select(base + x * SIZE, load<usize>(pair + stride * X_BASE) + k * SIZE, k < x);
}

function toY(base: usize, pair: usize, stride: usize): usize {
  return base + load<usize>(pair + stride * Y) * SIZE;
}

/** Replaces, in row `k`, the distances to the `y` of some pairs by those to their unions. */
function mergeColumns(
  method: i32,
  k: usize,
  base: usize,
  kSize: v128,
  first: usize,
  end: usize,
  stride: usize,
): void {
  for (let pair = first; pair < end; pair += 16) {
    const a = toY(base, pair, stride);
    const b = toY(base, pair + SIZE, stride);
    const c = toY(base, pair + SIZE * 2, stride);
    const d = toY(base, pair + SIZE * 3, stride);
    const kx = inline.always(
      gather(
        toX(k, base, pair, stride),
        toX(k, base, pair + SIZE, stride),
        toX(k, base, pair + SIZE * 2, stride),
        toX(k, base, pair + SIZE * 3, stride),
      ),
    );
    const xy = v128.load(pair + stride * HEIGHT);
    const xSize = v128.load(pair + stride * X_SIZE);
    const ySize = v128.load(pair + stride * Y_SIZE);
    const merged = inline.always(update(method, kx, gather(a, b, c, d), xy, xSize, ySize, kSize));
    v128.store_lane<Real>(a, merged, 0);
    v128.store_lane<Real>(b, merged, 1);
    if (LANES == 4) {
      v128.store_lane<f32>(c, merged, 2);
      v128.store_lane<f32>(d, merged, 3);
    }
  }
}

/** Replaces row `y` of a pair by that of its union. */
function mergeRow(
  method: i32,
  n: usize,
  y: usize,
  base: usize,
  pair: usize,
  stride: usize,
  sizes: usize,
): void {
  const xBase = load<usize>(pair + stride * X_BASE);
  const xy = v128.load_splat<Real>(pair + stride * HEIGHT);
  const xSize = v128.load_splat<Real>(pair + stride * X_SIZE);
  const ySize = v128.load_splat<Real>(pair + stride * Y_SIZE);
  for (let at = (y + 1) * SIZE; at < n * SIZE;) {
    const merged = inline.always(
      update(
        method,
        v128.load(xBase + at),
        v128.load(base + at),
        xy,
        xSize,
        ySize,
        v128.load(sizes + at),
      ),
    );
    if (at + 16 <= n * SIZE) {
      v128.store(base + at, merged);
      at += 16;
    } else {
      v128.store_lane<Real>(base + at, merged, 0);
      at += SIZE;
    }
  }
}

/**
 * `firstPairs` holds, for each row, the first pair whose `y` comes after the row and after the row's own
 * `y`. So two unions get their distance by a merge of columns in the rows of the earlier, and then a
 * merge of those rows. `sizes` are from before the round and `newSizes` from after it.
 */
export function mergeRows(
  matrix: usize,
  n: usize,
  start: usize,
  end: usize,
  method: i32,
  pairs: usize,
  pairCount: usize,
  stride: usize,
  firstPairs: usize,
  sizes: usize,
  newSizes: usize,
): void {
  for (let k = start; k < end; k++) {
    const base = rowBase(matrix, n, k);
    const first = pairs + load<usize>(firstPairs + k * 4) * SIZE;
    mergeColumns(
      method,
      k,
      base,
      v128.splat<Real>(get(sizes, k)),
      first,
      pairs + pairCount * SIZE,
      stride,
    );
    if (first > pairs && load<usize>(first - SIZE + stride * Y) == k) {
      mergeRow(method, n, k, base, first - SIZE, stride, newSizes);
    }
  }
}
