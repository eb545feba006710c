// Sums by label without a sort, and without float atomics, whose order would vary from run to run.
// The rows are cut into pieces. An invocation goes through the labels of one piece, four at a time,
// and adds up two columns of the rows that have its own. That is less work than finding the labels was.
import type { TensorInfo } from '@tensorflow/tfjs-core';
import type { LabelSumsJob } from '#kernels/contracts/labels.js';
import type { Device } from './device.js';
import { ADD_NODES, NO_NODE, nodeSizes } from './label-totals.js';
import { packedLength } from './packed-rows.js';

const MIN_PIECE = 64;
const MAX_PIECE = 4096;

/** All packed. A row's distance is the first value of a vec4 of its own. */
export interface Labelled {
  readonly rows: TensorInfo;
  readonly labels: TensorInfo;
  readonly distances?: TensorInfo;
}

/** The more labels, the longer the pieces, so that their nodes take less room than the rows. */
function pieceLength({ rows, labelCount }: LabelSumsJob): number {
  return packedLength(Math.min(Math.max(MIN_PIECE, Math.sqrt(rows), 4 * labelCount), MAX_PIECE));
}

export function pieceCount(job: LabelSumsJob): number {
  return Math.ceil(job.rows / pieceLength(job));
}

const SCAN = `
  let cell: i32 = index / uniforms.width;
  let node: i32 = index - cell * uniforms.width;
  let piece: i32 = cell / uniforms.labelCount;
  let label: f32 = f32(cell - piece * uniforms.labelCount);
  let end: i32 = min((piece + 1) * uniforms.pieceRows, uniforms.rows);
  let quads: i32 = (uniforms.cols + 3) >> 2u;
  var total: vec4<f32> = ${NO_NODE};
  for (var first: i32 = piece * uniforms.pieceRows; first < end; first += 4) {
    let labels: vec4<f32> = read1(first >> 2u);
    var members: i32 = has(labels.x, label) + 2 * has(labels.y, label) + 4 * has(labels.z, label) + 8 * has(labels.w, label);
    members &= 15 >> u32(max(first + 4 - end, 0));
    while (members != 0) {
      let lowest: i32 = members & -members;
      let row: i32 = first + (lowest >> 1u) - (lowest >> 3u);
      members -= lowest;
      var pair: vec4<f32> = vec4<f32>(1.0, 0.0, 1.0, 0.0);
      if (node < uniforms.width - 1) {
        pair = read0(row * quads + (node >> 1u));
      } else if (uniforms.withDistances == 1) {
        pair = vec4<f32>(1.0, read2(row).x, 0.0, 0.0).xyxy;
      }
      let isSecond: bool = (node & 1) == 1;
      total = addPair(total, select(pair.x, pair.z, isSecond), select(pair.y, pair.w, isSecond));
    }
  }
  return total;`;

/** The nodes of every piece, as `[pieceCount, labelCount, width]`. */
export function sumPieces(
  device: Device,
  job: LabelSumsJob,
  { rows, labels, distances }: Labelled,
): TensorInfo {
  const sizes = nodeSizes(job);
  const pieceRows = pieceLength(job);
  return device.run({
    // An input that is not read still has to be bound.
    inputs: [rows, labels, distances ?? labels],
    vectorInputs: true,
    integers: { ...sizes, rows: job.rows, pieceRows, withDistances: distances ? 1 : 0 },
    invocations: pieceCount(job) * job.labelCount * sizes.width,
    vector: true,
    cost: 2 * pieceRows,
    helpers: `${ADD_NODES}
      fn has(given: f32, label: f32) -> i32 { return i32(both(!bitsAreNaN(given), (given == label))); }`,
    body: SCAN,
  });
}

/** Declares `joinPieces(at)`, a node of all the rows, from input 0. It needs the integer `pieces`. */
export const JOIN_PIECES = `${ADD_NODES}
  fn joinPieces(at: i32) -> vec4<f32> {
    var total: vec4<f32> = ${NO_NODE};
    for (var piece: i32 = 0; piece < uniforms.pieces; piece++) {
      total = addNodes(total, read0(piece * uniforms.labelCount * uniforms.width + at));
    }
    return total;
  }`;
