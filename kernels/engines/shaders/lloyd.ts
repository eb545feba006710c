// A pass is three shaders: one finds the labels, one sums pieces of the rows by label, and one joins
// the pieces. The last writes the state: the next centres, packed, and the nodes of every pass so far.
import type { TensorInfo } from '@tensorflow/tfjs-core';
import { lloydLayout, toNearestJob, type LloydJob } from '#kernels/contracts/lloyd.js';
import { sizeOf, withTemporaries, type Device } from './device.js';
import { JOIN_PIECES, pieceCount, sumPieces, type Labelled } from './label-scan.js';
import { MEAN_AND_RESIDUAL, NO_NODE, nodeSizes, OUTPUT_ENTRY } from './label-totals.js';
import { allowsPackedSearch, measureWinners, searchPacked } from './nearest-packed.js';
import { runNearestOnGpu } from './nearest.js';
import { packedLength, packRows } from './packed-rows.js';

const NEXT_STATE = `
  if (index >= uniforms.stateLength) { return joinPieces(index - uniforms.stateLength); }
  if (index >= uniforms.labelCount * uniforms.quads) { return read1(index); }
  let label: i32 = index / uniforms.quads;
  let first: i32 = label * uniforms.width;
  let node: i32 = 2 * (index - label * uniforms.quads);
  let count: f32 = joinPieces(first + uniforms.width - 1).x;
  if (count == 0.0) {
    let none: f32 = uniforms.notANumber;
    return select(vec4<f32>(none, none, none, none), read1(index), uniforms.keepsEmpty == 1);
  }
  let a: vec4<f32> = joinPieces(first + node);
  let b: vec4<f32> = select(${NO_NODE}, joinPieces(first + node + 1), node + 2 < uniforms.width);
  return vec4<f32>(centre(a.x, a.y, count), centre(a.z, a.w, count), centre(b.x, b.y, count), centre(b.z, b.w, count));`;

const CENTRE = `${MEAN_AND_RESIDUAL}
  fn centre(high: f32, low: f32, count: f32) -> f32 {
    return meanOf(high, count) + pinned(residualOf(high, low, count) / count);
  }`;

const OUTPUT = `
  if (index >= uniforms.labelsAt) {
    let row: i32 = index - uniforms.labelsAt;
    return read1(row >> 2u)[row & 3];
  }
  let turn: i32 = index / uniforms.passSize;
  let first: i32 = uniforms.labelCount * (uniforms.quads + turn * uniforms.width);
  let at: i32 = index - turn * uniforms.passSize;
  if (at < uniforms.distancesAt) { return outputEntry(first, 0, uniforms.cols, at); }
  return outputEntry(first, 2 * uniforms.width - 1, 1, at - uniforms.distancesAt);`;

class Passes {
  private readonly packed: TensorInfo;
  private readonly sizes: Record<'cols' | 'labelCount' | 'width' | 'quads', number>;
  private state: TensorInfo;
  private labels?: TensorInfo;

  constructor(
    private readonly device: Device,
    private readonly job: LloydJob,
    private readonly rows: TensorInfo,
    centres: TensorInfo,
  ) {
    this.packed = packRows(device, rows, job.cols);
    this.state = packRows(device, centres, job.cols);
    this.sizes = { ...nodeSizes(job), quads: packedLength(job.cols) / 4 };
  }

  run(withDistances: boolean): void {
    const { device, job, sizes, state } = this;
    const search = allowsPackedSearch(toNearestJob(job), device)
      ? this.searchPacked(withDistances)
      : this.searchPlain();
    const pieces = sumPieces(device, job, {
      rows: this.packed,
      labels: search.labels,
      distances: withDistances ? search.distances : undefined,
    });
    const stateLength = sizeOf(state) / 4;
    const keepsEmpty = job.further?.empty === 'keep' ? 1 : 0;
    this.state = device.run({
      inputs: [pieces, state],
      vectorInputs: true,
      integers: { ...sizes, pieces: pieceCount(job), stateLength, keepsEmpty },
      invocations: stateLength + job.labelCount * sizes.width,
      vector: true,
      cost: 12 * pieceCount(job),
      helpers: JOIN_PIECES + CENTRE,
      body: NEXT_STATE,
    });
    [state, pieces, search.distances, this.labels].forEach((old) => old && device.dispose(old));
    this.labels = search.labels;
  }

  output(): TensorInfo {
    const { size, ...layout } = lloydLayout(this.job);
    return this.device.run({
      inputs: [this.state, this.labels!],
      vectorInputs: true,
      integers: { ...this.sizes, ...layout },
      invocations: size,
      helpers: OUTPUT_ENTRY,
      body: OUTPUT,
    });
  }

  private searchPacked(withDistances: boolean): Omit<Labelled, 'rows'> {
    const { device } = this;
    const [job, inputs] = [toNearestJob(this.job), [this.packed, this.state]];
    const labels = searchPacked(device, job, inputs);
    if (!withDistances) {
      return { labels };
    }
    const shader = measureWinners(job, inputs, labels);
    const body = `${shader.body} return vec4<f32>(found, 0.0, 0.0, 0.0);`;
    return { labels, distances: device.run({ ...shader, vector: true, body }) };
  }

  private searchPlain(): Omit<Labelled, 'rows'> {
    const { device, job } = this;
    const centres = device.run({
      inputs: [this.state],
      vectorInputs: true,
      integers: this.sizes,
      invocations: job.labelCount * job.cols,
      body: `
        let col: i32 = index % uniforms.cols;
        return read0(index / uniforms.cols * uniforms.quads + (col >> 2u))[col & 3];`,
    });
    const [labels, distances] = runNearestOnGpu(toNearestJob(job), [this.rows, centres], device);
    const found = { labels: packRows(device, labels), distances: packRows(device, distances, 1) };
    [centres, labels, distances].forEach((tensor) => device.dispose(tensor));
    return found;
  }
}

export function runLloydOnGpu(
  job: LloydJob,
  [rows, centres]: readonly TensorInfo[],
  gpu: Device,
): TensorInfo[] {
  return withTemporaries(gpu, (device) => {
    const passes = new Passes(device, job, rows, centres);
    passes.run(job.withDistances);
    for (let left = job.further?.count ?? 0; left > 0; left--) {
      passes.run(job.further!.withDistances);
    }
    return [passes.output()];
  });
}
