import type { TensorInfo } from '@tensorflow/tfjs-core';
import { outputOffset, summationBlock, type Metric, type PairwiseJob } from '../pairwise/job.js';
import type { Device } from './device.js';
import { printFormula } from './formula.js';
import { lines } from './view.js';

/**
 * Declares `rowDistance(a, b)`, the distance between the rows that begin at those positions of
 * inputs 0 and 1. It needs the integers `dims` and `block`, and the metric's parameters.
 */
export function distanceHelper(metric: Metric): string {
  const terms = printFormula(metric.terms);
  const finish = printFormula(metric.finish);
  const fold = (total: string, x: string): string =>
    metric.combine === 'sum'
      ? `${total} += ${x};`
      : `if (!bitsAreNaN(${x}) && ${x} > ${total}) { ${total} = ${x}; }`;
  return `
    fn rowDistance(a: i32, b: i32) -> f32 {
      ${lines(terms.results, (_, i) => `var total${i}: f32 = 0.0;`)}
      for (var begin: i32 = 0; begin < uniforms.dims; begin += uniforms.block) {
        let end: i32 = min(begin + uniforms.block, uniforms.dims);
        ${lines(terms.results, (_, i) => `var part${i}: f32 = 0.0;`)}
        for (var k: i32 = begin; k < end; k++) {
          let operand0: f32 = read0(a + k);
          let operand1: f32 = read1(b + k);
          ${metric.weighted ? 'let operand2: f32 = read2(k);' : ''}
          ${terms.statements}
          ${lines(terms.results, (term, i) => fold(`part${i}`, term))}
        }
        ${lines(terms.results, (_, i) => fold(`total${i}`, `part${i}`))}
      }
      ${lines(terms.results, (_, i) => `let operand${i}: f32 = total${i};`)}
      ${finish.statements}
      return ${finish.results[0]};
    }`;
}

const RECTANGLE = `
  let row: i32 = uniforms.rowStart + pair / uniforms.bRows;
  let col: i32 = pair % uniforms.bRows;`;

// Positions are relative to the first row of the tile, so they fit 32 bits for any number of rows.
// Row r of a tile whose first row has `longest` pairs begins at r (2 longest - r + 1) / 2.
const TRIANGLE = `
  let longest: i32 = uniforms.bRows - 1 - uniforms.rowStart;
  var low: i32 = 0;
  var high: i32 = uniforms.tileRows - 1;
  while (low < high) {
    let middle: i32 = (low + high + 1) / 2;
    if (middle * (2 * longest - middle + 1) / 2 <= pair) { low = middle; } else { high = middle - 1; }
  }
  let row: i32 = uniforms.rowStart + low;
  let col: i32 = row + 1 + pair - low * (2 * longest - low + 1) / 2;`;

export function runPairwiseOnGpu(
  job: PairwiseJob,
  inputs: readonly TensorInfo[],
  device: Device,
): TensorInfo[] {
  const { metric, aRows, bRows, dims, rowStart, rowEnd } = job;
  const pairs = outputOffset(job, rowEnd);
  const distances = device.run({
    inputs,
    integers: {
      aRows,
      bRows,
      dims,
      pairs,
      rowStart,
      tileRows: rowEnd - rowStart,
      block: summationBlock(dims),
    },
    parameters: metric.parameters,
    helpers: distanceHelper(metric),
    invocations: job.batch * pairs,
    cost: 2 * dims,
    body: `
      let matrix: i32 = index / uniforms.pairs;
      let pair: i32 = index - matrix * uniforms.pairs;
      ${job.condensed ? TRIANGLE : RECTANGLE}
      let a: i32 = (matrix * uniforms.aRows + row) * uniforms.dims;
      let b: i32 = (matrix * uniforms.bRows + col) * uniforms.dims;
      return rowDistance(a, b);`,
  });
  return [distances];
}
