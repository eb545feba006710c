// A workgroup measures a tile of 32 × 32 pairs, and each invocation 4 × 4 of them. The tile's rows
// pass through workgroup memory 16 coordinates at a time, with four rows to a vec4, so that a value
// is fetched once for 32 terms.
import type { TensorInfo } from '@tensorflow/tfjs-core';
import type { PairwiseJob } from '#kernels/contracts/pairwise.js';
import { range } from '#kernels/range.js';
import { WORKGROUP_SIZE, type WorkgroupShader } from './device.js';
import { bindGrid, gridOf } from './pair-grid.js';
import { addTerms, measurePairs } from './pair-sums.js';
import { lines } from './view.js';

/** Invocations along a side of the tile. */
const ACROSS = 8;
const SIDE = 32;
const DEPTH = 16;
/** One more than `DEPTH`, so that neighbouring invocations read different banks of the memory. */
const PITCH = 17;

function fourRows(input: number, rowOf: string, first: string): string {
  const values = range(4).map(
    (lane) => `read${input}(${rowOf}(tile.z, ${first} + 4 * quad + ${lane}) * uniforms.dims + at)`,
  );
  return `vec4<f32>(${values.join(', ')})`;
}

export function tiledShader(job: PairwiseJob, inputs: readonly TensorInfo[]): WorkgroupShader {
  const { metric, batch, condensed } = job;
  const tiles = gridOf(job, SIDE);
  const { height, width, cells } = gridOf(job);
  const { integers, parameters, helpers } = bindGrid(job, tiles, DEPTH);
  const pairs = range(16);
  const step = `
    for (var slot = thread; slot < ${ACROSS * DEPTH}; slot += ${WORKGROUP_SIZE}) {
      let quad = slot / ${DEPTH};
      let depth = slot % ${DEPTH};
      let at = min(k + depth, end - 1);
      panelA[quad * ${PITCH} + depth] = ${fourRows(0, 'rowOfA', 'top')};
      panelB[quad * ${PITCH} + depth] = ${fourRows(1, 'rowOfB', 'left')};
    }
    workgroupBarrier();
    for (var depth = 0; depth < min(${DEPTH}, end - k); depth++) {
      let u = panelA[y * ${PITCH} + depth];
      let v = panelB[x * ${PITCH} + depth];
      ${metric.weighted ? 'let w = read2(k + depth);' : ''}
      ${lines(pairs, (pair) => addTerms(metric, pair, [`u[${pair >> 2}]`, `v[${pair % 4}]`, 'w']))}
    }
    workgroupBarrier();`;
  return {
    inputs,
    integers: { ...integers, height, width, cells },
    parameters,
    invocations: batch * tiles.cells * WORKGROUP_SIZE,
    outputs: batch * cells,
    cost: 2 * job.dims * pairs.length,
    helpers: `${helpers}
      var<workgroup> panelA: array<vec4<f32>, ${ACROSS * PITCH}>;
      var<workgroup> panelB: array<vec4<f32>, ${ACROSS * PITCH}>;
      fn store(matrix: i32, i: i32, j: i32, value: f32) {
        if ((i < uniforms.height) & (j < uniforms.width) ${condensed ? '& (j >= i)' : ''}) {
          result[matrix * uniforms.cells + position(i, j, uniforms.width)] = value;
        }
      }`,
    body: `
      let tile = locate(index / ${WORKGROUP_SIZE});
      let top = ${SIDE} * tile.x;
      let left = ${SIDE} * tile.y;
      let thread = index % ${WORKGROUP_SIZE};
      let y = thread / ${ACROSS};
      let x = thread % ${ACROSS};
      ${measurePairs(metric, pairs, DEPTH, step)}
      let i = top + 4 * y;
      let j = left + 4 * x;
      ${lines(pairs, (pair) => `store(tile.z, i + ${pair >> 2}, j + ${pair % 4}, distance${pair});`)}`,
  };
}
