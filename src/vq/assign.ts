// The passes over all the observations.
import { LabelTotals } from '#kernels/contracts/label-totals.js';
import { lloydLayout, type FurtherPasses, type LloydJob } from '#kernels/contracts/lloyd.js';
import type { Metric } from '#kernels/contracts/pairwise.js';
import { lloydKernel } from '#kernels/ops/lloyd.js';
import { isGpuActive } from '#kernels/ops/register.js';
import { range } from '#kernels/range.js';
import { toFloat64 } from '#core/evaluate.js';
import { sliceRows } from '#core/gather.js';
import { isTensor, type Input } from '#core/input.js';
import { applyKernel, tidyFor } from '#core/kernel.js';
import type { Progress } from '#core/progress.js';
import { euclideanMeasure, nearestRows } from '../distance/nearest/rows.js';
import { warnIfSquaresVanish } from '../distance/ranges.js';
import type { Observations } from './observations.js';

/** Coordinates to a batch: some tens of milliseconds on a CPU. */
const BATCH_WORK = 2 ** 29;
/** A batch returns sums for every centroid, so it should have many rows. */
const MIN_BATCH_ROWS = 4096;
const MAX_BATCH_ROWS = 2 ** 21;
/** The coordinates that a GPU compares between two waits, and the means that it finds meanwhile. */
const PASSES_WORK = 2 ** 31;
const PASSES_OUTPUT = 2 ** 19;

/** The result of putting each observation in the cluster of its nearest centroid. */
export interface Assignment {
  /** Flat, as centroids are; NaN for an empty cluster. */
  readonly means: Float64Array;
  readonly counts: Float64Array;
  /** The mean distance to the centroids that were given; 0 unless asked for. */
  readonly distortion: number;
  /** Those of the last pass; empty unless asked for. */
  readonly labels: Int32Array;
}

function batchHeight(centroids: Float64Array): number {
  const fitting = Math.floor(BATCH_WORK / centroids.length);
  return Math.min(Math.max(fitting, MIN_BATCH_ROWS), MAX_BATCH_ROWS);
}

/** Has the backend compute on the rows in batches, and passes on what it returns for each. */
async function inBatches(
  { call, rows, count }: Observations,
  centroids: Float64Array,
  progress: Progress,
  compute: (batch: Input) => Input,
  receive: (values: Float64Array, start: number, end: number) => void,
): Promise<void> {
  const height = batchHeight(centroids);
  for (let start = 0; start < count; start += height) {
    const end = Math.min(start + height, count);
    const result = tidyFor([rows], () =>
      compute(height < count ? sliceRows(rows, start, end) : rows),
    );
    receive(await toFloat64(call, result), start, end);
    await progress.report(end / count);
  }
}

/** What is wanted of some passes. */
export interface Wanted {
  /** Of the first pass, of all, or of none. */
  readonly distortion?: 'first' | 'all';
  /** Of the last pass. The labels come off the device only if they are wanted. */
  readonly labels?: boolean;
  /** What becomes of a centroid without observations, before the next pass. */
  readonly empty: FurtherPasses['empty'];
}

/** How many passes to ask for at once, up to `most`. A GPU would wait after each single one. */
export function passesAtOnce(
  { rows, count }: Observations,
  centroids: Float64Array,
  most: number,
): number {
  if (!isTensor(rows) || !isGpuActive() || count > batchHeight(centroids)) {
    return 1;
  }
  const fitting = Math.min(PASSES_WORK / count, PASSES_OUTPUT) / centroids.length;
  return Math.max(1, Math.min(most, Math.floor(fitting)));
}

/** The totals of one pass, over the batches so far. */
class PassTotals {
  private readonly rowSums: LabelTotals;
  private readonly distanceSums: LabelTotals;

  constructor(
    private readonly observations: Observations,
    labelCount: number,
    private readonly isMeasured: boolean,
  ) {
    this.rowSums = new LabelTotals(labelCount, observations.dims);
    this.distanceSums = new LabelTotals(labelCount, 1);
  }

  add(output: Float64Array, distancesAt: number): void {
    this.rowSums.addOutput(output);
    if (this.isMeasured) {
      this.distanceSums.addOutput(output.subarray(distancesAt));
    }
  }

  async finish(labels: Int32Array): Promise<Assignment> {
    const { observations } = this;
    const { call, count, dims } = observations;
    const { sums, counts } = this.rowSums;
    const distortion = this.distanceSums.sums.reduce((total, sum) => total + sum, 0) / count;
    if (!Number.isFinite(distortion) || !sums.every(Number.isFinite)) {
      await observations.rejectNonFinite();
    }
    if (this.isMeasured) {
      await warnIfSquaresVanish(call, observations.rows, distortion);
    }
    const means = sums.map((sum, at) => sum / counts[Math.floor(at / dims)]);
    return { means, counts, distortion, labels };
  }
}

/**
 * Some passes of Lloyd's algorithm, as many as `passesAtOnce` allows, each from the means of the one
 * before. All are computed at once, but a pass is checked and reported only when it is taken.
 */
export async function* assign(
  observations: Observations,
  centroids: Float64Array,
  passes: number,
  wanted: Wanted,
  progressOf: (pass: number) => Progress,
): AsyncGenerator<Assignment, void, undefined> {
  const { call, count, dims } = observations;
  const centres = observations.toMatrix(centroids);
  const [labelCount] = centres.shape;
  const { distortion, empty, labels: withLabels = false } = wanted;
  // k-means needs squared distances that are in range, and checks them afterwards.
  const metric = { ...(euclideanMeasure('distance').metric as Metric), careful: undefined };
  const further = { count: passes - 1, withDistances: distortion === 'all', empty };
  const jobFor = (rows: number): LloydJob => ({
    metric,
    rows,
    cols: dims,
    labelCount,
    withDistances: distortion !== undefined,
    withLabels,
    further: passes > 1 ? further : undefined,
  });
  const totals = range(passes).map(
    (pass) => new PassTotals(observations, labelCount, pass ? further.withDistances : !!distortion),
  );
  const labels = new Int32Array(withLabels ? count : 0);

  function compute(batch: Input): Input {
    const job = jobFor(batch.shape[0]);
    return applyKernel(call, lloydKernel, job, [batch, centres], [lloydLayout(job).size]);
  }
  await inBatches(observations, centroids, progressOf(0), compute, (output, start, end) => {
    const { distancesAt, passSize, labelsAt } = lloydLayout(jobFor(end - start));
    totals.forEach((total, pass) => total.add(output.subarray(pass * passSize), distancesAt));
    if (withLabels) {
      labels.set(output.subarray(labelsAt), start);
    }
  });
  for (const [pass, total] of totals.entries()) {
    if (pass > 0) {
      await progressOf(pass).report(1);
    }
    yield await total.finish(labels);
  }
}

/** Lowers each observation's entry in `least` to its squared distance from the nearest centroid. */
export async function lowerToNearest(
  observations: Observations,
  centroids: Float64Array,
  least: Float64Array,
  progress: Progress,
): Promise<void> {
  const centres = observations.toMatrix(centroids);
  const compute = (batch: Input): Input =>
    nearestRows(observations.call, euclideanMeasure('squared'), batch, centres).distances;
  await inBatches(observations, centroids, progress, compute, (squares, start) => {
    for (let i = 0; i < squares.length; i++) {
      least[start + i] = Math.min(least[start + i], squares[i]);
    }
  });
  if (!least.every(Number.isFinite)) {
    await observations.rejectNonFinite();
  }
}
