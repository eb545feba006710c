// WebGL has no atomics, and float atomics would not be deterministic. So the rows are put in order
// of their labels, each label's run is cut into pieces, and a second pass adds up the pieces.
import type { TensorInfo } from '@tensorflow/tfjs-core';
import { labelSumsSize, type LabelSumsJob } from '#kernels/contracts/labels.js';
import { withTemporaries, type Device } from './device.js';
import { argsort } from './sort.js';
import { rowMajor } from './view.js';

/** No sum has more than this many terms: a piece, and a label's pieces, are at most its square. */
const RUN = 64;

/** Where each label begins in the order, and after them where the last one ends. */
const FIND_STARTS = `
  var low: i32 = 0;
  var high: i32 = uniforms.rows;
  while (low < high) {
    let middle: i32 = (low + high) / 2;
    let label: f32 = read0(i32(read1(middle)));
    if (!bitsAreNaN(label) && label < f32(index)) { low = middle + 1; } else { high = middle; }
  }
  return f32(low);`;

// Input 0 holds the starts. Numbering the pieces thus needs no prefix sum, and leaves some empty.
const PIECE_HELPERS = `
  fn labelStart(label: i32) -> i32 { return i32(read0(label)); }
  fn labelSize(label: i32) -> i32 { return labelStart(label + 1) - labelStart(label); }
  fn firstPiece(label: i32) -> i32 { return labelStart(label) / uniforms.pieceRows + label; }`;

/** Declares `total`, the sum of `term` for `at` from `begin` up to `end`. */
function sumInRuns(term: string): string {
  return `
    var total: f32 = 0.0;
    for (var run: i32 = begin; run < end; run += ${RUN}) {
      var part: f32 = 0.0;
      for (var at: i32 = run; at < min(run + ${RUN}, end); at++) {
        let term: f32 = ${term};
        part = select(uniforms.notANumber, part + term, ordered(part, term));
      }
      total = select(uniforms.notANumber, total + part, ordered(total, part));
    }`;
}

/** Sums a column of a piece, less its label's mean once input 3 holds the means. */
const SUM_PIECES = `
  let piece: i32 = index / uniforms.cols;
  let col: i32 = index - piece * uniforms.cols;
  var label: i32 = 0;
  var high: i32 = uniforms.labelCount - 1;
  while (label < high) {
    let middle: i32 = (label + high + 1) / 2;
    if (firstPiece(middle) <= piece) { label = middle; } else { high = middle - 1; }
  }
  if (piece < firstPiece(label)) { return 0.0; }
  let begin: i32 = labelStart(label) + (piece - firstPiece(label)) * uniforms.pieceRows;
  let end: i32 = min(begin + uniforms.pieceRows, labelStart(label + 1));
  var mean: f32 = 0.0;
  if (uniforms.hasMeans == 1) { mean = read3(label * uniforms.cols + col); }
  ${sumInRuns('read2(i32(read1(at)) * uniforms.cols + col) - mean')}
  return total;`;

/** Declares `label` and `total`, the sum of the pieces in input 1, for the entry `cell`. */
const JOIN_PIECES = `
  let label: i32 = cell / uniforms.cols;
  let begin: i32 = firstPiece(label);
  let end: i32 = firstPiece(label + 1);
  ${sumInRuns('read1((at - label) * uniforms.cols + cell)')}`;

const TAKE_MEANS = `
  let cell: i32 = index;
  ${JOIN_PIECES}
  return divide(total, f32(max(labelSize(label), 1)));`;

const WRITE_OUTPUT = `
  let cells: i32 = uniforms.labelCount * uniforms.cols;
  if (index < cells) { return read2(index); }
  if (index >= 2 * cells) { return f32(labelSize(index - 2 * cells)); }
  let cell: i32 = index - cells;
  if (bitsAreNaN(read2(cell)) || abs(read2(cell)) == uniforms.infinite) { return 0.0; }
  ${JOIN_PIECES}
  return total;`;

export function sortLabels(device: Device, labels: TensorInfo, rows: number): TensorInfo {
  return argsort(device, [rowMajor(labels, 1, rows)]).tensor;
}

export function runLabelSumsOnGpu(
  job: LabelSumsJob,
  [values, labels, givenOrder]: readonly TensorInfo[],
  gpu: Device,
): TensorInfo[] {
  const { rows, cols, labelCount } = job;
  const pieceRows = Math.max(RUN, Math.ceil(Math.sqrt(rows)));
  const pieceCount = Math.floor(rows / pieceRows) + labelCount;
  return withTemporaries(gpu, (device) => {
    const order = givenOrder ?? sortLabels(device, labels, rows);
    const starts = device.run({
      inputs: [labels, order],
      integers: { rows },
      body: FIND_STARTS,
      invocations: labelCount + 1,
    });
    const pass = (body: string, inputs: TensorInfo[], size: number, hasMeans = 0): TensorInfo =>
      device.run({
        inputs: [starts, ...inputs],
        integers: { cols, labelCount, pieceRows, hasMeans },
        helpers: PIECE_HELPERS,
        body,
        invocations: size,
        cost: 2 * pieceRows,
      });

    // The first pass has no means to read; any tensor fills their place, and one shader serves.
    const sums = pass(SUM_PIECES, [order, values, starts], pieceCount * cols);
    const means = pass(TAKE_MEANS, [sums], labelCount * cols);
    const residuals = pass(SUM_PIECES, [order, values, means], pieceCount * cols, 1);
    return [pass(WRITE_OUTPUT, [residuals, means], labelSumsSize(job))];
  });
}
