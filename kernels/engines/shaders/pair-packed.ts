// For a device without fast workgroup memory. Rows are packed four coordinates to a vec4, and an
// invocation measures 2 × 2 pairs and writes them as one vec4, so that a fetch serves four terms.
// A last pass puts the distances in order.
import type { TensorInfo } from '@tensorflow/tfjs-core';
import { range } from '#kernels/range.js';
import type { Device, Shader } from './device.js';
import { measurePacked, packedLength } from './packed-rows.js';
import { distanceHelper } from './pair-distance.js';
import { bindGrid, gridOf, layerCount, locateCell, type PairPass } from './pair-grid.js';
import { lines } from './view.js';

// One loop, so that the careful form is compiled once and costs a trusted square next to nothing.
const SETTLE_SQUARE = `
  var doubts: i32 = ${range(4)
    .map((lane) => `${2 ** lane} * i32(!isTrusted(distance${lane}))`)
    .join(' + ')};
  while (doubts != 0) {
    let lowest: i32 = doubts & -doubts;
    doubts -= lowest;
    let a: i32 = rowOfA(place.z, 2 * place.x + i32(lowest > 2));
    let b: i32 = rowOfB(place.z, 2 * place.y + i32((lowest & 10) != 0));
    let found: f32 = carefulDistance(a, b, start, stop);
    ${lines(range(4), (lane) => `distance${lane} = select(distance${lane}, found, lowest == ${2 ** lane});`)}
  }`;

function squaresShader(pass: PairPass, packed: readonly TensorInfo[]): Shader {
  const { metric } = pass;
  const squares = gridOf(pass, 2);
  const bound = bindGrid(pass, squares);
  const aRows = [0, 1].map((i) => `rowOfA(place.z, 2 * place.x + ${i})`);
  const bRows = [0, 1].map((j) => `rowOfB(place.z, 2 * place.y + ${j})`);
  return {
    ...bound,
    helpers: bound.helpers + (metric.careful ? distanceHelper(metric, 'packed') : ''),
    inputs: packed,
    vectorInputs: true,
    invocations: layerCount(pass) * squares.cells,
    vector: true,
    cost: 8 * pass.span.length,
    body: `
      ${locateCell()}
      ${measurePacked(metric, aRows, bRows)}
      ${metric.careful ? SETTLE_SQUARE : ''}
      return vec4<f32>(distance0, distance1, distance2, distance3);`,
  };
}

function orderShader(pass: PairPass, squares: TensorInfo): Shader {
  const grid = gridOf(pass);
  const { width, cells } = gridOf(pass, 2);
  const { integers, helpers } = bindGrid(pass, grid);
  return {
    inputs: [squares],
    integers: { ...integers, width, cells },
    helpers,
    invocations: layerCount(pass) * grid.cells,
    body: `
      let place: vec4<i32> = locate(index);
      let at: i32 = position(place.x >> 1u, place.y >> 1u, uniforms.width);
      let square: i32 = layerOf(place) * uniforms.cells + at;
      return read0(4 * square + 2 * (place.x & 1) + (place.y & 1));`,
  };
}

/** The size of the largest array that this form needs. */
export function packedSize(pass: PairPass): number {
  const rows = pass.batch * Math.max(pass.aRows, pass.bRows) * packedLength(pass.dims);
  return Math.max(rows, 4 * layerCount(pass) * gridOf(pass, 2).cells);
}

export function runPacked(
  device: Device,
  pass: PairPass,
  packed: readonly TensorInfo[],
): TensorInfo {
  const squares = device.run(squaresShader(pass, packed));
  const distances = device.run(orderShader(pass, squares));
  device.dispose(squares);
  return distances;
}
