import type { TensorInfo } from '@tensorflow/tfjs-core';
import { pairCount } from '#kernels/contracts/condensed.js';
import { RECURRENCES, type Recurrence } from '#kernels/contracts/recurrences.js';
import {
  UNION_FIELDS,
  type ClosestJob,
  type ShrinkJob,
} from '#kernels/contracts/stored-triangle.js';
import { CONDENSED_HELPERS } from './condensed.js';
import { withTemporaries, type Device } from './device.js';
import { findIndices } from './nearest-search.js';

const BETWEEN = `${CONDENSED_HELPERS}
  fn between(i: i32, j: i32) -> f32 {
    return read0(condensedRowStart(uniforms.n, min(i, j)) + abs(i - j) - 1);
  }`;

export function runClosestOnGpu(
  { n, grouped }: ClosestJob,
  inputs: readonly TensorInfo[],
  gpu: Device,
): TensorInfo[] {
  const helpers = `${BETWEEN}
    fn measure(row: i32, col: i32) -> f32 {
      if (${grouped ? 'read1(row) == read1(col)' : 'row == col'}) { return uniforms.notANumber; }
      let found: f32 = between(row, col);
      return select(-uniforms.infinite, found, bitsAreFinite(found));
    }`;
  return withTemporaries(gpu, (device) => {
    const search = { aRows: n, bRows: n, k: 1 };
    const indices = findIndices(device, search, { inputs, integers: { n }, helpers, steps: 1 });
    return [
      device.run({
        inputs: [inputs[0], indices],
        integers: { n },
        helpers: BETWEEN,
        invocations: 2 * n,
        body: `
          if (index < uniforms.n) { return read1(index); }
          return between(index - uniforms.n, i32(read1(index - uniforms.n)));`,
      }),
    ];
  });
}

/** The bodies of `update`, as in `kernels/contracts/recurrences.ts`. */
const UPDATES: Partial<Record<Recurrence, string>> = {
  [RECURRENCES.complete]: 'return max(kx, ky);',
  [RECURRENCES.average]: 'return (xSize * kx + ySize * ky) / (xSize + ySize);',
  [RECURRENCES.weighted]: 'return 0.5 * (kx + ky);',
  [RECURRENCES.ward]: `
    let share: f32 = 1.0 / (xSize + ySize + kSize);
    let apart: f32 = (kSize + xSize) * share * kx * kx + (kSize + ySize) * share * ky * ky;
    let square: f32 = plus(apart, -kSize * share * xy * xy);
    return squareRoot(select(max(square, 0.0), square, bitsAreNaN(square)));`,
};

export function runShrinkOnGpu(
  { n, count, method }: ShrinkJob,
  inputs: readonly TensorInfo[],
  device: Device,
): TensorInfo[] {
  const helpers = `${BETWEEN}
    fn update(kx: f32, ky: f32, xy: f32, xSize: f32, ySize: f32, kSize: f32) -> f32 {
      ${UPDATES[method]}
    }
    fn toUnion(k: i32, kSize: f32, at: i32) -> f32 {
      let y: i32 = i32(read1(at));
      let x: i32 = i32(read1(at + 1));
      if (x < 0) { return between(k, y); }
      return update(between(k, x), between(k, y), between(x, y), read1(at + 3), read1(at + 2), kSize);
    }`;
  const body = `
    let row: i32 = condensedRow(uniforms.count, index);
    let own: i32 = ${UNION_FIELDS} * row;
    let other: i32 = ${UNION_FIELDS} * (row + 1 + index - condensedRowStart(uniforms.count, row));
    let y: i32 = i32(read1(own));
    let x: i32 = i32(read1(own + 1));
    let ySize: f32 = read1(own + 2);
    let fromY: f32 = toUnion(y, ySize, other);
    if (x < 0) { return fromY; }
    let xSize: f32 = read1(own + 3);
    let otherSize: f32 = read1(other + 2) + read1(other + 3);
    return update(toUnion(x, xSize, other), fromY, between(x, y), xSize, ySize, otherSize);`;
  const invocations = pairCount(count);
  return [device.run({ inputs, integers: { n, count }, helpers, body, invocations, cost: 24 })];
}
