// For a device without fast workgroup memory. Rows are packed four coordinates to a vec4, and an
// invocation measures 2 × 2 pairs and writes them as one vec4, so that a fetch serves four terms.
// A last pass puts the distances in order.
import type { TensorInfo } from '@tensorflow/tfjs-core';
import type { PairwiseJob } from '../pairwise/job.js';
import { range } from '../range.js';
import { sizeOf, withTemporaries, type Device, type Shader } from './device.js';
import { bindGrid, gridOf } from './pair-grid.js';
import { addTerms, measurePairs } from './pair-sums.js';
import { lines } from './view.js';

/** Copies each row into whole vec4s. Its last value fills the lanes that are left over. */
function packShader(input: TensorInfo, dims: number): Shader {
  const quads = Math.ceil(dims / 4);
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

function squaresShader(job: PairwiseJob, packed: readonly TensorInfo[]): Shader {
  const { metric } = job;
  const squares = gridOf(job, 2);
  const pairs = range(4);
  const addLane = (lane: number): string =>
    lines(pairs, (pair) =>
      addTerms(
        metric,
        pair,
        [`u${pair >> 1}[${lane}]`, `v${pair % 2}[${lane}]`, `w[${lane}]`],
        lane > 0 ? `k + ${lane} < end` : undefined,
      ),
    );
  const step = `
    let quad: i32 = k >> 2u;
    ${lines([0, 1], (i) => `let u${i}: vec4<f32> = read0(a${i} + quad);`)}
    ${lines([0, 1], (j) => `let v${j}: vec4<f32> = read1(b${j} + quad);`)}
    ${metric.weighted ? 'let w: vec4<f32> = read2(quad);' : ''}
    ${lines(range(4), addLane)}`;
  return {
    ...bindGrid(job, squares, 4),
    inputs: packed,
    vectorInputs: true,
    invocations: job.batch * squares.cells,
    vector: true,
    cost: 2 * job.dims * pairs.length,
    body: `
      let square: vec4<i32> = locate(index);
      let quads: i32 = (uniforms.dims + 3) >> 2u;
      ${lines([0, 1], (i) => `let a${i}: i32 = rowOfA(square.z, 2 * square.x + ${i}) * quads;`)}
      ${lines([0, 1], (j) => `let b${j}: i32 = rowOfB(square.z, 2 * square.y + ${j}) * quads;`)}
      ${measurePairs(metric, pairs, 4, step)}
      return vec4<f32>(distance0, distance1, distance2, distance3);`,
  };
}

function orderShader(job: PairwiseJob, squares: TensorInfo): Shader {
  const grid = gridOf(job);
  const { width, cells } = gridOf(job, 2);
  const { integers, helpers } = bindGrid(job, grid, 1);
  return {
    inputs: [squares],
    vectorInputs: true,
    integers: { ...integers, width, cells },
    helpers,
    invocations: job.batch * grid.cells,
    body: `
      let pair: vec4<i32> = locate(index);
      let at: i32 = position(pair.x >> 1u, pair.y >> 1u, uniforms.width);
      let square: vec4<f32> = read0(pair.z * uniforms.cells + at);
      return square[2 * (pair.x & 1) + (pair.y & 1)];`,
  };
}

/** The size of the largest array that `runPacked` makes. */
export function packedSize(job: PairwiseJob): number {
  const quads = Math.max(job.aRows, job.bRows) * Math.ceil(job.dims / 4);
  return 4 * job.batch * Math.max(quads, gridOf(job, 2).cells);
}

export function runPacked(
  job: PairwiseJob,
  [a, b, ...weights]: readonly TensorInfo[],
  gpu: Device,
): TensorInfo[] {
  return withTemporaries(gpu, (device) => {
    const pack = (input: TensorInfo): TensorInfo => device.run(packShader(input, job.dims));
    const first = pack(a);
    const packed = [first, b.dataId === a.dataId ? first : pack(b), ...weights.map(pack)];
    const squares = device.run(squaresShader(job, packed));
    return [device.run(orderShader(job, squares))];
  });
}
