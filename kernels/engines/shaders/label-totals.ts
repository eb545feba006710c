// Sums by label as a GPU holds them. Each is two floats, the second for what rounding took from the
// first, so that neither a large offset nor a long run of terms costs digits. A vec4, a node, holds
// the sums of two columns. Each label has nodes for all the columns, and a last one for the number of
// its rows and the sum of their distances.
import type { LabelSumsJob } from '#kernels/contracts/labels.js';

/** The integers that the helpers below need. `width` is the number of nodes for a label. */
export function nodeSizes({
  cols,
  labelCount,
}: LabelSumsJob): Record<'cols' | 'labelCount' | 'width', number> {
  return { cols, labelCount, width: Math.ceil(cols / 2) + 1 };
}

export const NO_NODE = 'vec4<f32>(0.0, 0.0, 0.0, 0.0)';

/** Declares `addNodes(a, b)`, and `addPair(node, x, y)`. The sums are Knuth's error-free ones. */
export const ADD_NODES = `
  fn addSums(a: f32, b: f32, lows: f32) -> vec4<f32> {
    let sum: f32 = pinned(a + b);
    let fromB: f32 = pinned(sum - a);
    let fromA: f32 = pinned(sum - fromB);
    let lost: f32 = pinned(pinned(a - fromA) + pinned(b - fromB));
    let low: f32 = pinned(lost + lows);
    let high: f32 = pinned(sum + low);
    let taken: f32 = pinned(high - sum);
    let rest: f32 = pinned(low - taken);
    let plain: f32 = plus(a, b);
    let isFinite: bool = bitsAreFinite(plain);
    return vec4<f32>(select(plain, high, isFinite), select(0.0, rest, isFinite), 0.0, 0.0);
  }
  fn addNodes(a: vec4<f32>, b: vec4<f32>) -> vec4<f32> {
    return vec4<f32>(addSums(a.x, b.x, pinned(a.y + b.y)).xy, addSums(a.z, b.z, pinned(a.w + b.w)).xy);
  }
  fn addPair(node: vec4<f32>, x: f32, y: f32) -> vec4<f32> {
    return addNodes(node, vec4<f32>(x, 0.0, y, 0.0));
  }`;

/**
 * Declares `meanOf(high, count)` and `residualOf(high, low, count)`, the two parts of a sum in an output.
 * Halves of 12 bits have exact products, so the residual is not lost to the rounding of `count · mean`.
 */
export const MEAN_AND_RESIDUAL = `
  fn meanOf(high: f32, count: f32) -> f32 {
    return pinned(divide(high, max(count, 1.0)));
  }
  fn upperHalf(x: f32) -> f32 {
    return bitcast<f32>(bitcast<u32>(x) & 0xfffff000u);
  }
  fn residualOf(high: f32, low: f32, count: f32) -> f32 {
    let mean: f32 = meanOf(high, count);
    let meanRest: f32 = pinned(mean - upperHalf(mean));
    let countRest: f32 = pinned(count - upperHalf(count));
    var left: f32 = pinned(high - upperHalf(mean) * upperHalf(count));
    left = pinned(left - upperHalf(mean) * countRest);
    left = pinned(left - meanRest * upperHalf(count));
    left = pinned(left - meanRest * countRest);
    return select(0.0, left + low, bitsAreFinite(mean));
  }`;

/**
 * Declares `outputEntry(first, firstCol, cols, at)`: an entry of the output of `LabelSumsJob` for some
 * columns of the nodes, which begin at `first` in input 0.
 */
export const OUTPUT_ENTRY = `${MEAN_AND_RESIDUAL}
  fn outputEntry(first: i32, firstCol: i32, cols: i32, at: i32) -> f32 {
    let cells: i32 = uniforms.labelCount * cols;
    if (at >= 2 * cells) { return read0(first + (at - 2 * cells + 1) * uniforms.width - 1).x; }
    let label: i32 = at % cells / cols;
    let col: i32 = firstCol + at % cols;
    let count: f32 = read0(first + (label + 1) * uniforms.width - 1).x;
    let node: vec4<f32> = read0(first + label * uniforms.width + col / 2);
    let high: f32 = node[2 * (col & 1)];
    return select(residualOf(high, node[2 * (col & 1) + 1], count), meanOf(high, count), at < cells);
  }`;
