import type { Device } from './device.js';
import { bisect } from './lookup.js';
import { sortInPasses } from './sort.js';
import { bindViews, rowMajor, type View } from './view.js';

// Each pair of entries meets in one pass of a merge sort. An entry of a right run adds the number
// of greater entries in the left run, which is sorted by then.
const ADD_LEFT_RUN = `
  let row: i32 = index / uniforms.cols0;
  let col: i32 = index - row * uniforms.cols0;
  var found: f32 = 0.0;
  if (uniforms.width > 1) { found = at2(start2(row), col); }
  let run: i32 = col / uniforms.width;
  if (run % 2 == 0) { return found; }

  let value: f32 = at1(start1(row), col);
  let sorted: i32 = start0(row);
  let end: i32 = run * uniforms.width;
  var low: i32 = end - uniforms.width;
  var high: i32 = end;`;

export function inversions(device: Device, [values]: readonly View[]): View {
  const { rows, cols } = values;
  const body = `${ADD_LEFT_RUN} ${bisect('<=')} return found + f32(end - low);`;
  // The first pass binds the values in place of the counts, and does not read them.
  let counts = values;
  let width = 1;
  const sorted = sortInPasses(device, values, (runs) => {
    const tensor = device.run({
      ...bindViews([runs, values, counts], { width }),
      body,
      invocations: rows * cols,
      cost: Math.log2(8 * width),
    });
    if (counts !== values) {
      device.dispose(counts.tensor);
    }
    counts = rowMajor(tensor, rows, cols);
    width *= 2;
  });
  device.dispose(sorted.tensor);
  return counts;
}
