// Finds most rows' nearest centre in 16-bit integers, where a vector does eight coordinates in two
// instructions; float64 does two in three. Rows and centres are rounded to one grid, on which their
// distances are exact. Rounding moves a point by at most √dims / 2 steps, so by the triangle
// inequality a centre that wins on the grid by more than 2 √dims is the nearest one in truth.
import { put, SIZE } from './memory';

/** A panel holds this many points. A line of it has two coordinates of each, as one 32-bit word. */
const PANEL: usize = 8;
const LINE_BYTES: usize = 4 * PANEL;
/** The longest vector on the grid. Its coordinates fit 16 bits, and 3/2 of its square 31. */
const GRID_RADIUS: f32 = 32000;
/** Adding this leaves the nearest integer in the low bits of a float32. */
const ROUNDER: f32 = 12582912;
/** What float32 can lose of a squared distance on the grid. */
const SQUARE_ERROR: f32 = 2048;

// The hot helpers are static methods because only there is `@inline` also valid TypeScript.
class Point {
  /** Four coordinates from `col` on, less those of the origin, in float32; zero past the last. */
  @inline
  static offsets(point: usize, origin: usize, col: usize, dims: usize): v128 {
    const at = col * SIZE;
    let four = v128.sub<Real>(v128.load(point + at), v128.load(origin + at));
    if (SIZE == 8) {
      const upper = f64x2.sub(v128.load(point + at, 16), v128.load(origin + at, 16));
      four = i64x2.shuffle(f32x4.demote_f64x2_zero(four), f32x4.demote_f64x2_zero(upper), 0, 2);
    }
    if (col + 4 <= dims) return four;
    return v128.and(four, i32x4.lt_s(i32x4(0, 1, 2, 3), i32x4.splat(<i32>(dims - col))));
  }
}

/** The greatest squared distance of a point from the origin; NaN if any is. */
function squaredRadius(points: usize, count: usize, dims: usize, origin: usize): f32 {
  let greatest: f32 = 0;
  for (let i: usize = 0; i < count; i++) {
    const point = points + i * dims * SIZE;
    let squares = f32x4.splat(0);
    for (let col: usize = 0; col < dims; col += 4) {
      const four = Point.offsets(point, origin, col, dims);
      squares = f32x4.add(squares, f32x4.mul(four, four));
    }
    squares = f32x4.add(squares, i64x2.shuffle(squares, squares, 1, 0));
    greatest = max(greatest, f32x4.extract_lane(squares, 0) + f32x4.extract_lane(squares, 1));
  }
  return greatest;
}

/** Rounds up to a panel of points to the grid. */
function fillPanel(
  panel: usize,
  points: usize,
  count: usize,
  dims: usize,
  origin: usize,
  scale: f32,
): void {
  const scales = f32x4.splat(scale);
  const rounder = f32x4.splat(ROUNDER);
  for (let i: usize = 0; i < min(count, PANEL); i++) {
    const point = points + i * dims * SIZE;
    let word = panel + 4 * i;
    for (let col: usize = 0; col < dims; col += 4, word += 2 * LINE_BYTES) {
      const rounded = f32x4.add(
        f32x4.mul(Point.offsets(point, origin, col, dims), scales),
        rounder,
      );
      const words = i16x8.shuffle(rounded, rounded, 0, 2, 4, 6, 0, 2, 4, 6);
      v128.store32_lane(word, words, 0);
      v128.store32_lane(word, words, 1, LINE_BYTES);
    }
  }
}

/** The squared lengths of four points of a panel. */
function squaredLengths(words: usize, panelBytes: usize): v128 {
  let total = i32x4.splat(0);
  for (let at: usize = 0; at < panelBytes; at += LINE_BYTES) {
    const line = v128.load(words + at);
    total = i32x4.add(total, i32x4.dot_i16x8_s(line, line));
  }
  return total;
}

function lessProduct(score: v128, points: v128, centre: v128): v128 {
  return i32x4.sub(score, i32x4.dot_i16x8_s(points, centre));
}

class Leaders {
  /**
   * Takes four centres' scores into the least and second least keys of four rows, which are kept at
   * `leaders`. A key is a score with its centre's number in place of the bits of `mask`.
   */
  @inline
  static admit(leaders: usize, a: v128, b: v128, c: v128, d: v128, centre: i32, mask: i32): void {
    const high = i32x4.splat(~mask);
    const keyA = v128.or(v128.and(a, high), i32x4.splat(centre));
    const keyB = v128.or(v128.and(b, high), i32x4.splat(centre + 1));
    const keyC = v128.or(v128.and(c, high), i32x4.splat(centre + 2));
    const keyD = v128.or(v128.and(d, high), i32x4.splat(centre + 3));
    const leastAB = i32x4.min_s(keyA, keyB);
    const leastCD = i32x4.min_s(keyC, keyD);
    const least = i32x4.min_s(leastAB, leastCD);
    const losers = i32x4.min_s(i32x4.max_s(keyA, keyB), i32x4.max_s(keyC, keyD));
    const second = i32x4.min_s(losers, i32x4.max_s(leastAB, leastCD));
    const leader = v128.load(leaders);
    const runnerUp = i32x4.min_s(v128.load(leaders, 16), second);
    v128.store(leaders, i32x4.min_s(leader, least));
    v128.store(leaders, i32x4.min_s(runnerUp, i32x4.max_s(leader, least)), 16);
  }
}

/** Ranks the centres for a panel of rows by the score `|c|² / 2 - x·c`, four centres at a time. */
function rankCentres(
  panel: usize,
  centrePanels: usize,
  halfSquares: usize,
  count: usize,
  panelBytes: usize,
  mask: i32,
  leaders: usize,
): void {
  for (let at: usize = 0; at < 64; at += 16) v128.store(leaders + at, i32x4.splat(i32.MAX_VALUE));
  for (let centre: usize = 0; centre < count; centre += 4) {
    let a0 = v128.load32_splat(halfSquares + 4 * centre);
    let b0 = v128.load32_splat(halfSquares + 4 * centre, 4);
    let c0 = v128.load32_splat(halfSquares + 4 * centre, 8);
    let d0 = v128.load32_splat(halfSquares + 4 * centre, 12);
    let a1 = a0;
    let b1 = b0;
    let c1 = c0;
    let d1 = d0;
    let words = centrePanels + (centre / PANEL) * panelBytes + 4 * (centre % PANEL);
    for (let line = panel; line < panel + panelBytes; line += LINE_BYTES, words += LINE_BYTES) {
      const rows0 = v128.load(line);
      const rows1 = v128.load(line, 16);
      const a = v128.load32_splat(words);
      a0 = lessProduct(a0, rows0, a);
      a1 = lessProduct(a1, rows1, a);
      const b = v128.load32_splat(words, 4);
      b0 = lessProduct(b0, rows0, b);
      b1 = lessProduct(b1, rows1, b);
      const c = v128.load32_splat(words, 8);
      c0 = lessProduct(c0, rows0, c);
      c1 = lessProduct(c1, rows1, c);
      const d = v128.load32_splat(words, 12);
      d0 = lessProduct(d0, rows0, d);
      d1 = lessProduct(d1, rows1, d);
    }
    Leaders.admit(leaders, a0, b0, c0, d0, <i32>centre, mask);
    Leaders.admit(leaders + 32, a1, b1, c1, d1, <i32>centre, mask);
  }
}

/** A bound on the distances that four keys stand for: upper if `slack` is positive, else lower. */
function distanceBound(keys: v128, squares: v128, slack: f32): v128 {
  const scores = f32x4.convert_i32x4_s(keys);
  const squared = f32x4.add(f32x4.convert_i32x4_s(squares), f32x4.add(scores, scores));
  return f32x4.sqrt(f32x4.add(squared, f32x4.splat(slack)));
}

/** Replaces four rows' least keys by their labels: -1 where the lead is too small to be sure. */
function decide(leaders: usize, squares: v128, mask: i32, dims: usize): void {
  const least = v128.load(leaders);
  const slack: f32 = 2 * <f32>(mask + 1) + SQUARE_ERROR;
  const lead = f32x4.sub(
    distanceBound(v128.load(leaders, 16), squares, -slack),
    distanceBound(least, squares, slack),
  );
  // The excess over 2 √dims covers the rounding in `offsets`, and that of the exact kernel.
  const sure = f32x4.gt(lead, f32x4.splat(2.1 * sqrt(<f32>dims) + 2));
  v128.store(leaders, v128.or(v128.and(least, i32x4.splat(mask)), v128.not(sure)));
}

/**
 * Labels each row with its nearest centre, or with -1 where the grid is too coarse to tell.
 * `origin` is any point, best one amid the data. `scratch` has 64 bytes, a panel for the rows, and
 * for each eight centres a panel and 32 bytes.
 */
export function screenCentres(
  rows: usize,
  dims: usize,
  count: usize,
  values: usize,
  centres: usize,
  labels: usize,
  origin: usize,
  scratch: usize,
): void {
  const radius = sqrt(
    max(squaredRadius(values, rows, dims, origin), squaredRadius(centres, count, dims, origin)),
  );
  if (!(radius > 1e-12 && radius < 1e18)) {
    for (let row: usize = 0; row < rows; row++) put(labels, row, -1);
    return;
  }
  const scale = (GRID_RADIUS - sqrt(<f32>dims)) / radius;
  const panelBytes = ((dims + 3) / 4) * 2 * LINE_BYTES;
  const padded = ((count + PANEL - 1) / PANEL) * PANEL;
  const mask = <i32>(u32.MAX_VALUE >> clz(<u32>padded - 1));
  const leaders = scratch;
  const panel = leaders + 64;
  const halfSquares = panel + panelBytes;
  const centrePanels = halfSquares + 4 * padded;

  memory.fill(centrePanels, 0, (padded / PANEL) * panelBytes);
  for (let first: usize = 0; first < count; first += PANEL) {
    const words = centrePanels + (first / PANEL) * panelBytes;
    fillPanel(words, centres + first * dims * SIZE, count - first, dims, origin, scale);
    for (let at: usize = 0; at < LINE_BYTES; at += 16) {
      const squares = squaredLengths(words + at, panelBytes);
      v128.store(halfSquares + 4 * first + at, i32x4.shr_s(squares, 1));
    }
  }
  // The centres that only fill the last panel must never win.
  for (let i = count; i < padded; i++) store<i32>(halfSquares + 4 * i, i32.MAX_VALUE);

  for (let first: usize = 0; first < rows; first += PANEL) {
    fillPanel(panel, values + first * dims * SIZE, rows - first, dims, origin, scale);
    rankCentres(panel, centrePanels, halfSquares, count, panelBytes, mask, leaders);
    decide(leaders, squaredLengths(panel, panelBytes), mask, dims);
    decide(leaders + 32, squaredLengths(panel + 16, panelBytes), mask, dims);
    for (let i: usize = 0; i < min(PANEL, rows - first); i++) {
      put(labels, first + i, <Real>load<i32>(leaders + 32 * (i / 4) + 4 * (i % 4)));
    }
  }
}
