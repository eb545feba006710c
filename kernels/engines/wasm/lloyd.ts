// A task copies its rows in once, labels those that `assembly/screen.ts` is sure of, and sums them
// while they are in cache. The few that lie near a boundary then go to the nearest-rows kernel.
import { toNearestJob, type LloydJob } from '#kernels/contracts/lloyd.js';
import { BYTES, type Floats, type Precision, type Values } from '#kernels/storage.js';
import { rowsPerLabelTask } from '../cpu/cutting.js';
import { lloydKernelFrom, type Findings } from '../cpu/lloyd.js';
import { copyRows } from '../cpu/gather.js';
import { SlotLayout, type Call } from './job.js';
import { addByLabel, SlotSums } from './labels.js';
import { pairRoutine } from './pair-routines.generated.js';
import { runNearestOnCpu } from './nearest.js';
import { runJob } from './run.js';

function meanOfRows(values: Values, cols: number): Float64Array {
  const mean = new Float64Array(cols);
  for (let at = 0; at < values.length; at++) {
    mean[at % cols] += values[at];
  }
  return mean.map((sum) => (sum * cols) / values.length);
}

/** The working space that `screenCentres` describes. */
function screenBytes({ cols, labelCount }: LloydJob): number {
  const panel = 64 * Math.ceil(cols / 4);
  return 64 + panel + Math.ceil(labelCount / 8) * (panel + 32);
}

/** Returns the rows that are left without a label. */
function screenRows(
  job: LloydJob,
  [values, centres]: readonly Values[],
  precision: Precision,
  findings: Findings,
): number[] {
  const { cols, labelCount } = job;
  const origin = meanOfRows(centres, cols);
  const height = rowsPerLabelTask(job, precision);
  const rowsOf = (task: number): number => Math.min(height, job.rows - task * height);
  const layout = new SlotLayout();
  const at = {
    values: layout.reserve(height * cols),
    centres: layout.reserve(labelCount * cols),
    origin: layout.reserve(cols),
    labels: layout.reserve(height),
    distances: layout.reserve(height),
    scratch: layout.reserve(screenBytes(job) / BYTES[precision]),
  };
  const rowSums = new SlotSums(layout, precision, findings.rowSums);
  const distanceSums = new SlotSums(layout, precision, findings.distanceSums);
  const unsure: number[] = [];

  function stage(task: number, heap: Floats, slot: number): Call[] {
    const [first, rows] = [task * height, rowsOf(task)];
    heap.set(values.subarray(first * cols, (first + rows) * cols), slot + at.values);
    heap.set(centres, slot + at.centres);
    heap.set(origin, slot + at.origin);
    const call = (name: string, sizes: number[], arrays: number[]): Call =>
      pairRoutine(precision, name, [...sizes, ...arrays.map((i) => (slot + i) * BYTES[precision])]);
    const arrays = [at.values, at.centres, at.labels];
    const calls = [
      call('screenCentres', [rows, cols, labelCount], [...arrays, at.origin, at.scratch]),
      rowSums.call(slot, rows, at.values, at.labels),
    ];
    if (job.withDistances) {
      calls.push(
        call('distancesByLabel', [rows, cols], [...arrays, at.distances]),
        distanceSums.call(slot, rows, at.distances, at.labels),
      );
    }
    return calls;
  }

  function collect(task: number, heap: Floats, slot: number): void {
    const labels = heap.subarray(slot + at.labels, slot + at.labels + rowsOf(task));
    for (let i = labels.indexOf(-1); i >= 0; i = labels.indexOf(-1, i + 1)) {
      unsure.push(task * height + i);
    }
    rowSums.collect(heap, slot);
    if (job.withDistances) {
      distanceSums.collect(heap, slot);
    }
    if (job.withLabels) {
      findings.labels.set(labels, task * height);
    }
  }

  const taskCount = Math.ceil(job.rows / height);
  runJob({ precision, taskCount, slotSize: layout.size, stage, collect });
  return unsure;
}

function settleRows(
  job: LloydJob,
  [values, centres]: readonly Values[],
  precision: Precision,
  findings: Findings,
  rows: readonly number[],
): void {
  const chosen = copyRows(values, job.cols, rows, precision);
  const search = toNearestJob({ ...job, rows: rows.length });
  const [labels, distances] = runNearestOnCpu(search, [chosen, centres], precision);
  addByLabel(findings.rowSums, chosen, labels, precision);
  if (job.withDistances) {
    addByLabel(findings.distanceSums, distances, labels, precision);
  }
  if (job.withLabels) {
    rows.forEach((row, i) => (findings.labels[row] = labels[i]));
  }
}

export const runLloydOnCpu = /* @__PURE__ */ lloydKernelFrom((job, inputs, precision, findings) => {
  const unsure = screenRows(job, inputs, precision, findings);
  if (unsure.length > 0) {
    settleRows(job, inputs, precision, findings, unsure);
  }
});
