// Rows with four coordinates to a vec4, which on WebGL is one texel and so one fetch.
import type { TensorInfo } from '@tensorflow/tfjs-core';
import { cached } from '#kernels/cached.js';
import type { Metric } from '#kernels/contracts/pairwise.js';
import { range } from '#kernels/range.js';
import { sizeOf, type Device, type Shader } from './device.js';
import { addTerms, measurePairs } from './pair-sums.js';
import { lines } from './view.js';

/** How many values a packed row takes. */
export function packedLength(dims: number): number {
  return 4 * Math.ceil(dims / 4);
}

/** Copies each row into whole vec4s. Its last value fills the lanes that are left over. */
function packShader(input: TensorInfo, dims: number): Shader {
  const quads = packedLength(dims) / 4;
  const values = range(4).map((lane) => `read0(start + min(k + ${lane}, uniforms.dims - 1))`);
  return {
    inputs: [input],
    integers: { dims, quads },
    invocations: (sizeOf(input) / dims) * quads,
    vector: true,
    body: `
      let row: i32 = index / uniforms.quads;
      let start: i32 = row * uniforms.dims;
      let k: i32 = 4 * (index - row * uniforms.quads);
      return vec4<f32>(${values.join(', ')});`,
  };
}

/** Packs `a`, `b` and any weights, each only once if it is given twice. */
export function packRows(
  device: Device,
  inputs: readonly TensorInfo[],
  dims: number,
): TensorInfo[] {
  const packed = new Map<object, TensorInfo>();
  return inputs.map((input) =>
    cached(packed, input.dataId, () => device.run(packShader(input, dims))),
  );
}

/**
 * As `measurePairs`, for each of some rows of packed input 0 against each of some rows of input 1,
 * which are given as expressions. `block` must be a multiple of 4.
 */
export function measurePacked(
  metric: Metric,
  aRows: readonly string[],
  bRows: readonly string[],
): string {
  const pairs = range(aRows.length * bRows.length);
  const addLane = (lane: number): string =>
    lines(pairs, (pair) => {
      const [i, j] = [Math.floor(pair / bRows.length), pair % bRows.length];
      const operands = [`u${i}[${lane}]`, `v${j}[${lane}]`, `w[${lane}]`] as const;
      return addTerms(metric, pair, operands, lane > 0 ? `k + ${lane} < end` : undefined);
    });
  const step = `
    let quad: i32 = k >> 2u;
    ${lines(aRows, (_, i) => `let u${i}: vec4<f32> = read0(a${i} + quad);`)}
    ${lines(bRows, (_, j) => `let v${j}: vec4<f32> = read1(b${j} + quad);`)}
    ${metric.weighted ? 'let w: vec4<f32> = read2(quad);' : ''}
    ${lines(range(4), addLane)}`;
  return `
    let quads: i32 = (uniforms.dims + 3) >> 2u;
    ${lines(aRows, (row, i) => `let a${i}: i32 = (${row}) * quads;`)}
    ${lines(bRows, (row, j) => `let b${j}: i32 = (${row}) * quads;`)}
    ${measurePairs(metric, pairs, 4, step)}`;
}
