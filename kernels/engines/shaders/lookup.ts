import type { Layout } from '#kernels/storage.js';
import type { Device } from './device.js';
import { bindViews, rowMajor, type View } from './view.js';

/** A step that computes each output from one row of each of its operands. */
export type RowShader = (device: Device, operands: readonly View[], target: Layout) => View;

function perEntry(body: string): RowShader {
  return (device, operands, { rows, cols }) => {
    const tensor = device.run({
      ...bindViews(operands, { cols }),
      invocations: rows * cols,
      body: `
        let row: i32 = index / uniforms.cols;
        let col: i32 = index - row * uniforms.cols;
        ${body}`,
    });
    return rowMajor(tensor, rows, cols);
  };
}

/** Source that narrows `low` and `high` to the first column of a sorted row that fails the comparison with `value`. */
export function bisect(comparison: '<' | '<='): string {
  return `
    while (low < high) {
      let middle: i32 = (low + high) >> 1u;
      let entry: f32 = at0(sorted, middle);
      let passes: bool = both(ordered(entry, value), (entry ${comparison} value));
      low = select(low, middle + 1, passes);
      high = select(middle, high, passes);
    }`;
}

export function countSorted(comparison: '<' | '<='): RowShader {
  return perEntry(`
    let value: f32 = at1(start1(row), col);
    let sorted: i32 = start0(row);
    var low: i32 = 0;
    var high: i32 = uniforms.cols0;
    ${bisect(comparison)}
    return f32(low);`);
}

// An entry that differs from both of its neighbours needs no search.
export function midranks(device: Device, operands: readonly View[], target: Layout): View {
  const shader = perEntry(`
    let sorted: i32 = start0(row);
    let value: f32 = at0(sorted, col);
    if (bitsAreNaN(value)) { return f32(col + 1); }

    var low: i32 = col;
    var high: i32 = col;
    if (at0(sorted, max(col - 1, 0)) == value) { low = 0; }
    ${bisect('<')}
    let first: i32 = low;

    low = col + 1;
    high = col + 1;
    if (at0(sorted, min(col + 1, uniforms.cols0 - 1)) == value) { high = uniforms.cols0; }
    ${bisect('<=')}
    return 0.5 * f32(first + low + 1);`);
  return shader(device, operands, target);
}
