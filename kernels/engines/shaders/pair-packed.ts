// For a device without fast workgroup memory. Rows are packed four coordinates to a vec4, and an
// invocation measures 2 × 2 pairs and writes them as one vec4, so that a fetch serves four terms.
// A last pass puts the distances in order, and settles those in doubt.
import type { TensorInfo } from '@tensorflow/tfjs-core';
import type { Device, Shader } from './device.js';
import { measurePacked, packedLength } from './packed-rows.js';
import { distanceHelper } from './pair-distance.js';
import {
  bindGrid,
  gridOf,
  layerCount,
  locateCell,
  returnSettled,
  type PairPass,
} from './pair-grid.js';

function squaresShader(pass: PairPass, packed: readonly TensorInfo[]): Shader {
  const squares = gridOf(pass, 2);
  const aRows = [0, 1].map((i) => `rowOfA(place.z, 2 * place.x + ${i})`);
  const bRows = [0, 1].map((j) => `rowOfB(place.z, 2 * place.y + ${j})`);
  return {
    ...bindGrid(pass, squares),
    inputs: packed,
    vectorInputs: true,
    invocations: layerCount(pass) * squares.cells,
    vector: true,
    cost: 8 * pass.span.length,
    body: `
      ${locateCell()}
      ${measurePacked(pass.metric, aRows, bRows)}
      return vec4<f32>(distance0, distance1, distance2, distance3);`,
  };
}

function orderShader(pass: PairPass, packed: readonly TensorInfo[], squares: TensorInfo): Shader {
  const { metric } = pass;
  const grid = gridOf(pass);
  const { width, cells } = gridOf(pass, 2);
  const { integers, parameters, helpers } = bindGrid(pass, grid);
  const inputs = metric.careful ? [...packed, squares] : [squares];
  return {
    inputs,
    vectorInputs: true,
    integers: { ...integers, width, cells },
    ...(metric.careful
      ? { parameters, helpers: helpers + distanceHelper(metric, 'packed') }
      : { helpers }),
    invocations: layerCount(pass) * grid.cells,
    cost: metric.careful ? 2 * pass.span.length : 1,
    body: `
      ${locateCell()}
      let at: i32 = position(place.x >> 1u, place.y >> 1u, uniforms.width);
      let square: vec4<f32> = read${inputs.length - 1}(layerOf(place) * uniforms.cells + at);
      ${returnSettled(pass, 'square[2 * (place.x & 1) + (place.y & 1)]')}`,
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
  const distances = device.run(orderShader(pass, packed, squares));
  device.dispose(squares);
  return distances;
}
