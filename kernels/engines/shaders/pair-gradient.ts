import type { TensorInfo } from '@tensorflow/tfjs-core';
import type { PairGradientJob } from '#kernels/contracts/pair-gradient.js';
import { CONDENSED_HELPERS } from './condensed.js';
import { withTemporaries, type Device, type Shader } from './device.js';
import { printFormula } from './formula.js';
import { BLOCK } from './pair-sums.js';
import { fold, foldInSegments, joinBy, type Span } from './segments.js';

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
  gpu: Device,
): TensorInfo[] {
  const { batch, ownRows, otherRows, dims } = job;
  const cells = batch * ownRows * dims;
  const term = printFormula(job.term);
  const shaderFor = (span: Span): Shader => ({
    inputs,
    integers: {
      ownRows,
      otherRows,
      dims,
      cells,
      spanStart: span.first,
      segmentLength: span.length,
    },
    helpers: `${CONDENSED_HELPERS}
      fn factor(matrix: i32, row: i32, other: i32) -> f32 {
        ${FACTORS[job.layout]}
      }`,
    invocations: span.count * cells,
    cost: 2 * span.length,
    body: `
      let segment: i32 = index / uniforms.cells;
      let cell: i32 = index - segment * uniforms.cells;
      let start: i32 = uniforms.spanStart + segment * uniforms.segmentLength;
      let stop: i32 = min(start + uniforms.segmentLength, uniforms.otherRows);
      let matrix: i32 = cell / (uniforms.ownRows * uniforms.dims);
      let row: i32 = cell / uniforms.dims - matrix * uniforms.ownRows;
      let first: i32 = matrix * uniforms.otherRows * uniforms.dims + cell % uniforms.dims;
      let operand0: f32 = read0(cell);
      var total: f32 = 0.0;
      for (var begin: i32 = start; begin < stop; begin += ${BLOCK}) {
        let end: i32 = min(begin + ${BLOCK}, stop);
        var part: f32 = 0.0;
        for (var other: i32 = begin; other < end; other++) {
          let operand1: f32 = read1(first + other * uniforms.dims);
          let operand2: f32 = factor(matrix, row, other);
          ${term.statements}
          ${fold('sum', 'part', term.results[0])}
        }
        ${fold('sum', 'total', 'part')}
      }
      return total;`,
  });
  return withTemporaries(gpu, (device) => [
    foldInSegments(device, joinBy('sum'), { length: otherRows, cells }, (span) =>
      device.run(shaderFor(span)),
    ),
  ]);
}
