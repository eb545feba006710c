import type { Device } from './device.js';
import { bindViews, rowMajor, type View } from './view.js';

// For argsort and inversions, which need a stable sort; values alone go faster by sort-values.ts.
// Merge sort in which each output finds its own source by bisecting the two runs (the merge path of
// Odeh et al., 2012). It is stable, needs no padding, and takes only log2(cols) passes.
const MERGE = `
  let row: i32 = index / uniforms.cols0;
  let col: i32 = index - row * uniforms.cols0;
  let keys: i32 = start0(row);
  let items: i32 = row * uniforms.cols0;
  let place: i32 = col % (2 * uniforms.width);
  let left: i32 = col - place;
  let right: i32 = min(left + uniforms.width, uniforms.cols0);
  let end: i32 = min(right + uniforms.width, uniforms.cols0);

  // Of the outputs before this one, how many come from the left run?
  var low: i32 = max(0, place - (end - right));
  var high: i32 = min(place, right - left);
  while (low < high) {
    let middle: i32 = (low + high) / 2;
    if (precedes(key(keys, items, right + place - middle - 1), key(keys, items, left + middle))) {
      high = middle;
    } else {
      low = middle + 1;
    }
  }

  var chosen: i32 = left + low;
  let rival: i32 = right + place - low;
  if (chosen >= right) {
    chosen = rival;
  } else if (rival < end) {
    if (precedes(key(keys, items, rival), key(keys, items, chosen))) { chosen = rival; }
  }
  return item(keys, items, chosen);`;

/** `item` is what the pass moves and `key` what it compares, as expressions of the column `col`. */
function mergeHelpers(item: string, key: string): string {
  return `
    fn precedes(a: f32, b: f32) -> bool {
      return !bitsAreNaN(a) && (bitsAreNaN(b) || a < b);
    }
    fn item(keys: i32, items: i32, col: i32) -> f32 { return ${item}; }
    fn key(keys: i32, items: i32, col: i32) -> f32 { return ${key}; }`;
}

const VALUE = 'at0(keys, col)';

function mergePasses(
  device: Device,
  { rows, cols }: View,
  describe: (previous?: View) => [views: View[], helpers: string],
): View {
  let merged: View | undefined;
  for (let width = 1; !merged || width < cols; width *= 2) {
    const [views, helpers] = describe(merged);
    const cost = 4 * Math.log2(2 * width);
    const tensor = device.run({
      ...bindViews(views, { width }, helpers),
      body: MERGE,
      invocations: rows * cols,
      cost,
    });
    if (merged) {
      device.dispose(merged.tensor);
    }
    merged = rowMajor(tensor, rows, cols);
  }
  return merged;
}

/** Sorts, and shows `visit` the sorted runs that each pass is about to merge, shortest first. */
export function sortInPasses(device: Device, values: View, visit?: (runs: View) => void): View {
  return mergePasses(device, values, (runs = values) => {
    visit?.(runs);
    return [[runs], mergeHelpers(VALUE, VALUE)];
  });
}

export function argsort(device: Device, [values]: readonly View[]): View {
  return mergePasses(device, values, (order) =>
    order
      ? [[values, order], mergeHelpers('read1(items + col)', 'at0(keys, i32(read1(items + col)))')]
      : [[values], mergeHelpers('f32(col)', VALUE)],
  );
}
