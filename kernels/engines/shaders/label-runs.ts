// Sums by label, given the order of the labels. Each label's run is cut into pieces, and a second pass
// adds up the pieces. The work does not grow with the number of labels.
import type { TensorInfo } from '@tensorflow/tfjs-core';
import type { LabelSumsJob } from '#kernels/contracts/labels.js';
import type { Device, Shader } from './device.js';
import { ADD_NODES, NO_NODE, nodeSizes } from './label-totals.js';

const MIN_PIECE = 64;

/** Where each label begins in the order, and after them where the last one ends. */
const FIND_STARTS = `
  var low: i32 = 0;
  var high: i32 = uniforms.rows;
  while (low < high) {
    let middle: i32 = (low + high) / 2;
    let label: f32 = read0(i32(read1(middle)));
    if (!bitsAreNaN(label) && label < f32(index)) { low = middle + 1; } else { high = middle; }
  }
  return vec4<f32>(f32(low), 0.0, 0.0, 0.0);`;

/** Numbering the pieces thus needs no prefix sum, and leaves some empty. */
function pieceHelpers(start: string): string {
  return `${ADD_NODES}
    fn labelStart(label: i32) -> i32 { return i32(${start}); }
    fn firstPiece(label: i32) -> i32 { return labelStart(label) / uniforms.pieceRows + label; }`;
}

const SUM_PIECES = `
  let piece: i32 = index / uniforms.width;
  let node: i32 = index - piece * uniforms.width;
  var label: i32 = 0;
  var high: i32 = uniforms.labelCount - 1;
  while (label < high) {
    let middle: i32 = (label + high + 1) / 2;
    if (firstPiece(middle) <= piece) { label = middle; } else { high = middle - 1; }
  }
  var total: vec4<f32> = ${NO_NODE};
  if (piece < firstPiece(label)) { return total; }
  let begin: i32 = labelStart(label) + (piece - firstPiece(label)) * uniforms.pieceRows;
  let end: i32 = min(begin + uniforms.pieceRows, labelStart(label + 1));
  if (node == uniforms.width - 1) { return vec4<f32>(f32(max(end - begin, 0)), 0.0, 0.0, 0.0); }
  for (var at: i32 = begin; at < end; at++) {
    let first: i32 = i32(read1(at)) * uniforms.cols;
    total = addPair(total, read2(first + 2 * node), read2(first + min(2 * node + 1, uniforms.cols - 1)));
  }
  return total;`;

const JOIN_PIECES = `
  let label: i32 = index / uniforms.width;
  let end: i32 = firstPiece(label + 1);
  var total: vec4<f32> = ${NO_NODE};
  for (var piece: i32 = firstPiece(label); piece < end; piece++) {
    total = addNodes(total, read1((piece - label) * uniforms.width + index));
  }
  return total;`;

/** The nodes of all the labels. */
export function sumRuns(
  device: Device,
  job: LabelSumsJob,
  [values, labels, order]: readonly TensorInfo[],
): TensorInfo {
  const { rows, labelCount } = job;
  const pieceRows = Math.max(MIN_PIECE, Math.ceil(Math.sqrt(rows)));
  const integers = { ...nodeSizes(job), pieceRows };
  const shared: Pick<Shader, 'integers' | 'vector' | 'cost'> = {
    integers,
    vector: true,
    cost: 4 * pieceRows,
  };
  const starts = device.run({
    inputs: [labels, order],
    integers: { rows },
    body: FIND_STARTS,
    invocations: labelCount + 1,
    vector: true,
  });
  const pieces = device.run({
    ...shared,
    inputs: [starts, order, values],
    helpers: pieceHelpers('read0(4 * label)'),
    body: SUM_PIECES,
    invocations: (Math.floor(rows / pieceRows) + labelCount) * integers.width,
  });
  return device.run({
    ...shared,
    inputs: [starts, pieces],
    vectorInputs: true,
    helpers: pieceHelpers('read0(label).x'),
    body: JOIN_PIECES,
    invocations: labelCount * integers.width,
  });
}
