/** Positions in a condensed vector pass 2^24 at 5,794 rows, so they are kept in integers. */
export const CONDENSED_HELPERS = `
  fn condensedRowStart(n: i32, row: i32) -> i32 {
    return row * (2 * n - row - 1) / 2;
  }
  fn condensedRow(n: i32, pair: i32) -> i32 {
    // Counted from the end, rows begin at the triangular numbers. The root is only an estimate.
    let fromEnd: i32 = n * (n - 1) / 2 - 1 - pair;
    var row: i32 = clamp(n - 2 - i32(0.5 * (sqrt(8.0 * f32(fromEnd) + 1.0) - 1.0)), 0, n - 2);
    if (condensedRowStart(n, row) > pair) { row--; }
    if (condensedRowStart(n, row + 1) <= pair) { row++; }
    return row;
  }`;
