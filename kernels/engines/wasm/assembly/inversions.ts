import { get, put } from './memory';

/** Counts the entries so far in a Fenwick tree, whose nodes from 1 stand for the values from the top. */
export function inversions(
  rows: usize,
  output: usize,
  values: usize,
  stride: usize,
  cols: usize,
  tree: usize,
): void {
  for (let row: usize = 0; row < rows; row++) {
    memory.fill(tree, 0, 4 * (cols + 1));
    for (let col: usize = 0; col < cols; col++) {
      const own = cols - min(<usize>get(values + row * stride, col), cols - 1);
      let greater = 0;
      for (let node = own - 1; node > 0; node &= node - 1) {
        greater += load<i32>(tree + 4 * node);
      }
      for (let node = own; node <= cols; node += node & (0 - node)) {
        store<i32>(tree + 4 * node, load<i32>(tree + 4 * node) + 1);
      }
      put(output, row * cols + col, <Real>greater);
    }
  }
}
