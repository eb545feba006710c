// Rows with four coordinates to a vec4, which on WebGL is one texel and so one fetch.
import type { TensorInfo } from '@tensorflow/tfjs-core';
import type { Metric } from '#kernels/contracts/pairwise.js';
import { range } from '#kernels/range.js';
import { sizeOf, type Device } from './device.js';
import { addQuads, measurePairs } from './pair-sums.js';
import { lines } from './view.js';

/** How many values a packed row takes. */
export function packedLength(dims: number): number {
  return 4 * Math.ceil(dims / 4);
}

/** A vec4 of the values from `first + k` on in an input, with zeros from `first + end` on. */
export function readQuad(input: number, first: string, k: string, end: string): string {
  const values = range(4).map((lane) => {
    const value = `read${input}(${first} + min(${k} + ${lane}, ${end} - 1))`;
    return `select(0.0, ${value}, (${k} + ${lane} < ${end}))`;
  });
  return `vec4<f32>(${values.join(', ')})`;
}

/** Copies each row into whole vec4s, with zeros in the lanes that are left over. */
export function packRows(device: Device, input: TensorInfo, dims = sizeOf(input)): TensorInfo {
  const quads = packedLength(dims) / 4;
  return device.run({
    inputs: [input],
    integers: { dims, quads },
    invocations: (sizeOf(input) / dims) * quads,
    vector: true,
    body: `
      let row: i32 = index / uniforms.quads;
      let first: i32 = row * uniforms.dims;
      let k: i32 = 4 * (index - row * uniforms.quads);
      return ${readQuad(0, 'first', 'k', 'uniforms.dims')};`,
  });
}

/** Packs `a`, `b` and any weights. */
export function packInputs(
  device: Device,
  [a, b, ...weights]: readonly TensorInfo[],
  dims: number,
): TensorInfo[] {
  const packed = packRows(device, a, dims);
  return [
    packed,
    a.dataId === b.dataId ? packed : packRows(device, b, dims),
    ...weights.map((row) => packRows(device, row)),
  ];
}

/**
 * As `measurePairs`, for each of some rows of packed input 0 against each of some rows of input 1,
 * which are given as expressions. `start` must be a multiple of 4.
 */
export function measurePacked(
  metric: Metric,
  aRows: readonly string[],
  bRows: readonly string[],
): string {
  const step = `
    let quad: i32 = k >> 2u;
    ${lines(aRows, (_, i) => `let u${i}: vec4<f32> = read0(a${i} + quad);`)}
    ${lines(bRows, (_, j) => `let v${j}: vec4<f32> = read1(b${j} + quad);`)}
    ${metric.weighted ? 'let w: vec4<f32> = read2(quad);' : ''}
    ${addQuads(metric, aRows.length, bRows.length)}`;
  return `
    let quads: i32 = (uniforms.dims + 3) >> 2u;
    ${lines(aRows, (row, i) => `let a${i}: i32 = (${row}) * quads;`)}
    ${lines(bRows, (row, j) => `let b${j}: i32 = (${row}) * quads;`)}
    ${measurePairs(metric, aRows.length * bRows.length, 4, step)}`;
}
