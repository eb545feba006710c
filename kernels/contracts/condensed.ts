// The condensed form of a symmetric matrix lists its upper triangle row by row, without the diagonal.

export function pairCount(n: number): number {
  return (n * Math.max(n - 1, 0)) / 2;
}

/** Where the pairs `(row, row + 1), (row, row + 2), …` begin. */
export function condensedRowStart(n: number, row: number): number {
  return (row * (2 * n - row - 1)) / 2;
}
