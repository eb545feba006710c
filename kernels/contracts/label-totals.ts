import { allocate, type Floats, type Precision } from '../storage.js';
import { labelSumsSize } from './labels.js';

/** Sums by label in float64, gathered from the parts of a matrix. */
export class LabelTotals {
  readonly sums: Float64Array;
  readonly counts: Float64Array;

  constructor(
    readonly labelCount: number,
    readonly cols: number,
  ) {
    this.sums = allocate('float64', labelCount * cols);
    this.counts = allocate('float64', labelCount);
  }

  /** Adds an output of the kernel. */
  addOutput(output: ArrayLike<number>): void {
    const { sums, counts, cols } = this;
    for (let label = 0; label < this.labelCount; label++) {
      const count = output[2 * sums.length + label];
      counts[label] += count;
      for (let at = label * cols; at < (label + 1) * cols; at++) {
        sums[at] += count * output[at] + output[sums.length + at];
      }
    }
  }

  /** The totals as an output of the kernel. A label without rows has a mean of 0. */
  toOutput(precision: Precision): Floats {
    const { sums, counts, cols } = this;
    const output = allocate(precision, labelSumsSize(this));
    for (let label = 0; label < this.labelCount; label++) {
      const count = counts[label];
      for (let at = label * cols; count > 0 && at < (label + 1) * cols; at++) {
        output[at] = sums[at] / count;
        output[sums.length + at] = Number.isFinite(output[at]) ? sums[at] - count * output[at] : 0;
      }
    }
    output.set(counts, 2 * sums.length);
    return output;
  }
}
