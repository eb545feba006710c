// A workgroup measures a tile of 32 × 32 pairs, and each invocation 4 × 4 of them. The tile's rows
// pass through workgroup memory 16 coordinates at a time, so that a value is fetched once for 32 terms.
import type { TensorInfo } from '@tensorflow/tfjs-core';
import { range } from '#kernels/range.js';
import { WORKGROUP_SIZE, type WorkgroupShader } from './device.js';
import { readQuad } from './packed-rows.js';
import { bindGrid, gridOf, layerCount, locateCell, type PairPass } from './pair-grid.js';
import { addQuads, measurePairs } from './pair-sums.js';
import { lines } from './view.js';

/** Invocations along a side of the tile. The rows of each lie this far apart. */
const ACROSS = 8;
const SIDE = 32;
/** The vec4s of a row that are in the memory at once. */
const QUADS = 4;
/** One more than `QUADS`, so that neighbouring invocations read different banks of the memory. */
const PITCH = 5;

function loadPanels(metricIsWeighted: boolean): string {
  return `
    for (var slot = thread; slot < ${SIDE * QUADS}; slot += ${WORKGROUP_SIZE}) {
      let row = slot / ${QUADS};
      let quad = slot % ${QUADS};
      let at = k + 4 * quad;
      let a = rowOfA(place.z, top + row) * uniforms.dims;
      let b = rowOfB(place.z, left + row) * uniforms.dims;
      panelA[row * ${PITCH} + quad] = ${readQuad(0, 'a', 'at', 'end')};
      panelB[row * ${PITCH} + quad] = ${readQuad(1, 'b', 'at', 'end')};
      ${metricIsWeighted ? `if (row == 0) { weights[quad] = ${readQuad(2, '0', 'at', 'end')}; }` : ''}
    }`;
}

/** Gives the ordinary distances. */
export function tiledShader(pass: PairPass, inputs: readonly TensorInfo[]): WorkgroupShader {
  const { metric, condensed } = pass;
  const tiles = gridOf(pass, SIDE);
  const { height, width, cells } = gridOf(pass);
  const { integers, parameters, helpers } = bindGrid(pass, tiles);
  const pairs = range(16);
  const step = `
    ${loadPanels(metric.weighted)}
    workgroupBarrier();
    let panelStart = k;
    for (var k = panelStart; k < min(panelStart + ${4 * QUADS}, end); k += 4) {
      let quad = (k - panelStart) >> 2u;
      ${lines(range(4), (i) => `let u${i} = panelA[(y + ${ACROSS * i}) * ${PITCH} + quad];`)}
      ${lines(range(4), (j) => `let v${j} = panelB[(x + ${ACROSS * j}) * ${PITCH} + quad];`)}
      ${metric.weighted ? 'let w = weights[quad];' : ''}
      ${addQuads(metric, 4, 4)}
    }
    workgroupBarrier();`;
  const store = (pair: number): string => {
    const [i, j] = [ACROSS * (pair >> 2), ACROSS * (pair % 4)];
    return `store(layerOf(place), top + y + ${i}, left + x + ${j}, distance${pair});`;
  };
  return {
    inputs,
    integers: { ...integers, height, width, cells },
    parameters,
    invocations: layerCount(pass) * tiles.cells * WORKGROUP_SIZE,
    outputs: layerCount(pass) * cells,
    cost: 2 * pass.span.length * pairs.length,
    helpers: `${helpers}
      var<workgroup> panelA: array<vec4<f32>, ${SIDE * PITCH}>;
      var<workgroup> panelB: array<vec4<f32>, ${SIDE * PITCH}>;
      var<workgroup> weights: array<vec4<f32>, ${QUADS}>;
      var<workgroup> tile: vec4<i32>;
      fn store(layer: i32, i: i32, j: i32, value: f32) {
        if ((i < uniforms.height) & (j < uniforms.width) ${condensed ? '& (j >= i)' : ''}) {
          result[layer * uniforms.cells + position(i, j, uniforms.width)] = value;
        }
      }`,
    // The loops hold barriers, so the compiler has to know that their bounds are the same for all.
    body: `
      let thread = index % ${WORKGROUP_SIZE};
      if (thread == 0) { tile = locate(index / ${WORKGROUP_SIZE}); }
      ${locateCell('workgroupUniformLoad(&tile)')}
      let top = ${SIDE} * place.x;
      let left = ${SIDE} * place.y;
      let y = thread / ${ACROSS};
      let x = thread % ${ACROSS};
      ${measurePairs(metric, pairs.length, 4 * QUADS, step)}
      ${lines(pairs, store)}`,
  };
}
