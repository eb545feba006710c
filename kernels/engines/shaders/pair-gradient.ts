import type { TensorInfo } from '@tensorflow/tfjs-core';
import type { PairGradientJob } from '#kernels/contracts/pair-gradient.js';
import { summationBlock } from '#kernels/contracts/pairwise.js';
import { CONDENSED_HELPERS } from './condensed.js';
import type { Device } from './device.js';
import { printFormula } from './formula.js';

/** The bodies of `factor(matrix, row, other)`. */
const FACTORS = {
  rows: 'return read2((matrix * uniforms.ownRows + row) * uniforms.otherRows + other);',
  columns: 'return read2((matrix * uniforms.otherRows + other) * uniforms.ownRows + row);',
  condensed: `
    if (row == other) { return 0.0; }
    let n: i32 = uniforms.ownRows;
    let start: i32 = matrix * (n * (n - 1) / 2) + condensedRowStart(n, min(row, other));
    return read2(start + abs(row - other) - 1);`,
};

export function runPairGradientOnGpu(
  job: PairGradientJob,
  inputs: readonly TensorInfo[],
  device: Device,
): TensorInfo[] {
  const { batch, ownRows, otherRows, dims } = job;
  const term = printFormula(job.term);
  const gradient = device.run({
    inputs,
    integers: { ownRows, otherRows, dims, block: summationBlock(otherRows) },
    helpers: `${CONDENSED_HELPERS}
      fn factor(matrix: i32, row: i32, other: i32) -> f32 {
        ${FACTORS[job.layout]}
      }`,
    invocations: batch * ownRows * dims,
    cost: 2 * otherRows,
    body: `
      let matrix: i32 = index / (uniforms.ownRows * uniforms.dims);
      let row: i32 = index / uniforms.dims - matrix * uniforms.ownRows;
      let first: i32 = matrix * uniforms.otherRows * uniforms.dims + index % uniforms.dims;
      let operand0: f32 = read0(index);
      var total: f32 = 0.0;
      for (var begin: i32 = 0; begin < uniforms.otherRows; begin += uniforms.block) {
        let end: i32 = min(begin + uniforms.block, uniforms.otherRows);
        var part: f32 = 0.0;
        for (var other: i32 = begin; other < end; other++) {
          let operand1: f32 = read1(first + other * uniforms.dims);
          let operand2: f32 = factor(matrix, row, other);
          ${term.statements}
          part += ${term.results[0]};
        }
        total += part;
      }
      return total;`,
  });
  return [gradient];
}
