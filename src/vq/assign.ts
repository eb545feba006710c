// The passes over all the observations.
import { LabelTotals } from '#kernels/contracts/label-totals.js';
import { lloydLayout, type LloydJob } from '#kernels/contracts/lloyd.js';
import type { Metric } from '#kernels/contracts/pairwise.js';
import { lloydKernel } from '#kernels/ops/lloyd.js';
import { toFloat64 } from '#core/evaluate.js';
import { sliceRows } from '#core/gather.js';
import type { Input } from '#core/input.js';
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

/** The result of putting each observation in the cluster of its nearest centroid. */
export interface Assignment {
  /** Flat, as centroids are; NaN for an empty cluster. */
  readonly means: Float64Array;
  readonly counts: Float64Array;
  /** The mean distance to the centroids that were given; 0 unless asked for. */
  readonly distortion: number;
  /** Empty unless asked for. */
  readonly labels: Int32Array;
}

/** Has the backend compute on the rows in batches, and passes on what it returns for each. */
async function inBatches(
  { call, rows, count }: Observations,
  centroids: Float64Array,
  progress: Progress,
  compute: (batch: Input) => Input,
  receive: (values: Float64Array, start: number, end: number) => void,
): Promise<void> {
  const fitting = Math.floor(BATCH_WORK / centroids.length);
  const height = Math.min(Math.max(fitting, MIN_BATCH_ROWS), MAX_BATCH_ROWS);
  for (let start = 0; start < count; start += height) {
    const end = Math.min(start + height, count);
    const result = tidyFor([rows], () =>
      compute(height < count ? sliceRows(rows, start, end) : rows),
    );
    receive(await toFloat64(call, result), start, end);
    await progress.report(end / count);
  }
}

/** One pass of Lloyd's algorithm. The labels come off the device only if they are wanted. */
export async function assign(
  observations: Observations,
  centroids: Float64Array,
  progress: Progress,
  wanted: { readonly distortion?: boolean; readonly labels?: boolean },
): Promise<Assignment> {
  const { call, count, dims } = observations;
  const centres = observations.toMatrix(centroids);
  const [labelCount] = centres.shape;
  const { distortion: withDistances = false, labels: withLabels = false } = wanted;
  // k-means needs squared distances that are in range, and checks them below.
  const metric = { ...(euclideanMeasure('distance').metric as Metric), careful: undefined };
  const jobFor = (rows: number): LloydJob => ({
    metric,
    rows,
    cols: dims,
    labelCount,
    withDistances,
    withLabels,
  });
  const rowSums = new LabelTotals(labelCount, dims);
  const distanceSums = new LabelTotals(labelCount, 1);
  const labels = new Int32Array(withLabels ? count : 0);

  function compute(batch: Input): Input {
    const job = jobFor(batch.shape[0]);
    return applyKernel(call, lloydKernel, job, [batch, centres], [lloydLayout(job).size]);
  }
  await inBatches(observations, centroids, progress, compute, (output, start, end) => {
    const { distancesAt, labelsAt } = lloydLayout(jobFor(end - start));
    rowSums.addOutput(output);
    if (withDistances) {
      distanceSums.addOutput(output.subarray(distancesAt));
    }
    if (withLabels) {
      labels.set(output.subarray(labelsAt), start);
    }
  });

  const { sums, counts } = rowSums;
  const distortion = distanceSums.sums.reduce((total, sum) => total + sum, 0) / count;
  if (!Number.isFinite(distortion) || !sums.every(Number.isFinite)) {
    await observations.rejectNonFinite();
  }
  if (withDistances) {
    await warnIfSquaresVanish(call, observations.rows, distortion);
  }
  const means = sums.map((sum, at) => sum / counts[Math.floor(at / dims)]);
  return { means, counts, distortion, labels };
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
