import type { Device } from './device.js';
import { bindViews, rowMajor, type View } from './view.js';

/** After each pass an entry holds the sum of a window this many times as long as before. */
const RADIX = 8;

const WIDEN_WINDOW = `
  let row: i32 = index / uniforms.cols0;
  let col: i32 = index - row * uniforms.cols0;
  let start: i32 = start0(row);
  var total: f32 = 0.0;
  for (var back: i32 = min(col / uniforms.window, ${RADIX - 1}); back >= 0; back--) {
    total = plus(total, at0(start, col - back * uniforms.window));
  }
  return total;`;

export function cumsum(device: Device, [values]: readonly View[]): View {
  const { rows, cols } = values;
  let sums = values;
  for (let window = 1; window < cols; window *= RADIX) {
    const tensor = device.run({
      ...bindViews([sums], { window }),
      body: WIDEN_WINDOW,
      invocations: rows * cols,
    });
    if (sums !== values) {
      device.dispose(sums.tensor);
    }
    sums = rowMajor(tensor, rows, cols);
  }
  return sums;
}
