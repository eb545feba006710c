import { LabelTotals } from '#kernels/contracts/label-totals.js';
import type { LabelSumsJob } from '#kernels/contracts/labels.js';
import { BYTES, type Floats, type Precision, type Values } from '#kernels/storage.js';
import { rowsPerLabelTask } from '../cpu/cutting.js';
import { SlotLayout, type Call } from './job.js';
import { pairRoutine } from './pair-routines.generated.js';
import { runJob } from './run.js';

/** The place in a slot where a task sums its rows, in float64 whatever their precision. */
export class SlotSums {
  private readonly at: number;

  constructor(
    layout: SlotLayout,
    private readonly precision: Precision,
    private readonly totals: LabelTotals,
  ) {
    const doubles = totals.sums.length + totals.counts.length;
    this.at = layout.reserve((doubles * BYTES.float64) / BYTES[precision]);
  }

  /** `valuesAt` and `labelsAt` are positions in the slot. */
  call(slot: number, rows: number, valuesAt: number, labelsAt: number): Call {
    const { precision, totals } = this;
    const arrays = [valuesAt, labelsAt, this.at].map((at) => (slot + at) * BYTES[precision]);
    return pairRoutine(precision, 'sumByLabel', [rows, totals.cols, totals.labelCount, ...arrays]);
  }

  collect(heap: Floats, slot: number): void {
    const { sums, counts } = this.totals;
    const address = heap.byteOffset + (slot + this.at) * BYTES[this.precision];
    const part = new Float64Array(heap.buffer, address, sums.length + counts.length);
    for (let i = 0; i < sums.length; i++) {
      sums[i] += part[i];
    }
    for (let i = 0; i < counts.length; i++) {
      counts[i] += part[sums.length + i];
    }
  }
}

/** Adds each row of `values` to the total of its label. */
export function addByLabel(
  totals: LabelTotals,
  values: Values,
  labels: Values,
  precision: Precision,
): void {
  const { cols, labelCount } = totals;
  const rows = labels.length;
  const height = rowsPerLabelTask({ rows, cols, labelCount }, precision);
  const layout = new SlotLayout();
  const valuesAt = layout.reserve(height * cols);
  const labelsAt = layout.reserve(height);
  const sums = new SlotSums(layout, precision, totals);
  runJob({
    precision,
    taskCount: Math.ceil(rows / height),
    slotSize: layout.size,
    stage(task, heap, slot) {
      const first = task * height;
      const end = Math.min(first + height, rows);
      heap.set(values.subarray(first * cols, end * cols), slot + valuesAt);
      heap.set(labels.subarray(first, end), slot + labelsAt);
      return [sums.call(slot, end - first, valuesAt, labelsAt)];
    },
    collect: (_, heap, slot) => sums.collect(heap, slot),
  });
}

export function runLabelSumsOnCpu(
  job: LabelSumsJob,
  [values, labels]: readonly Values[],
  precision: Precision,
): Floats[] {
  const totals = new LabelTotals(job.labelCount, job.cols);
  addByLabel(totals, values, labels, precision);
  return [totals.toOutput(precision)];
}
