import { get, put, SIZE } from './memory';

/** Two consecutive values in float64. */
function loadPair(address: usize): v128 {
  return SIZE == 8 ? v128.load(address) : f64x2.promote_low_f32x4(v128.load64_zero(address));
}

/** Writes the sum of each label's rows, and after those each label's count, all in float64. */
export function sumByLabel(
  rows: usize,
  cols: usize,
  labelCount: usize,
  values: usize,
  labels: usize,
  sums: usize,
): void {
  const counts = sums + labelCount * cols * 8;
  memory.fill(sums, 0, labelCount * (cols + 1) * 8);
  for (let row: usize = 0; row < rows; row++) {
    const label = get(labels, row);
    if (!(label >= 0 && label < <Real>labelCount)) continue;
    const count = counts + <usize>label * 8;
    store<f64>(count, load<f64>(count) + 1);

    let source = values + row * cols * SIZE;
    let sum = sums + <usize>label * cols * 8;
    for (const end = sum + (cols & ~1) * 8; sum < end; sum += 16, source += 2 * SIZE) {
      v128.store(sum, f64x2.add(v128.load(sum), loadPair(source)));
    }
    if (cols & 1) store<f64>(sum, load<f64>(sum) + <f64>load<Real>(source));
  }
}

/** The Euclidean distance from each row to the centre that its label names, unless that is negative. */
export function distancesByLabel(
  rows: usize,
  cols: usize,
  values: usize,
  centres: usize,
  labels: usize,
  distances: usize,
): void {
  for (let row: usize = 0; row < rows; row++) {
    const label = get(labels, row);
    if (label < 0) continue;
    const point = values + row * cols * SIZE;
    const centre = centres + <usize>label * cols * SIZE;
    let squares = f64x2.splat(0);
    for (let at: usize = 0; at < (cols & ~1) * SIZE; at += 2 * SIZE) {
      const difference = f64x2.sub(loadPair(point + at), loadPair(centre + at));
      squares = f64x2.add(squares, f64x2.mul(difference, difference));
    }
    const last = cols & 1 ? <f64>get(point, cols - 1) - <f64>get(centre, cols - 1) : 0;
    const total = f64x2.extract_lane(squares, 0) + f64x2.extract_lane(squares, 1) + last * last;
    put(distances, row, <Real>sqrt(total));
  }
}
