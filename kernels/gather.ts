import type { Kernel } from './register.js';
import { allocate, type Floats, type Precision, type Values } from './storage.js';

/** Copies `count` chosen rows of a matrix. The second input is `splitIndices` of their numbers. */
export interface GatherJob {
  readonly count: number;
  readonly cols: number;
}

const BASE = 4096;

/** Each index as two digits, since float32 is exact only up to 2^24. */
export function splitIndices(indices: readonly number[]): Float64Array {
  return Float64Array.from(indices.flatMap((index) => [Math.floor(index / BASE), index % BASE]));
}

export function copyRows(
  values: Values,
  cols: number,
  rows: readonly number[],
  precision: Precision,
): Floats {
  const output = allocate(precision, rows.length * cols);
  for (let i = 0, to = 0; i < rows.length; i++) {
    for (let from = rows[i] * cols, end = from + cols; from < end; from++) {
      output[to++] = values[from];
    }
  }
  return output;
}

export const gatherKernel: Kernel<GatherJob> = {
  name: 'TensorStatsGather',

  onCpu({ count, cols }, [values, digits], precision) {
    const rows = Array.from({ length: count }, (_, i) => digits[2 * i] * BASE + digits[2 * i + 1]);
    return [copyRows(values, cols, rows, precision)];
  },

  onGpu({ count, cols }, inputs, device) {
    const body = `
      let i: i32 = index / uniforms.cols;
      let row: i32 = i32(read1(2 * i)) * ${BASE} + i32(read1(2 * i + 1));
      return read0((row - i) * uniforms.cols + index);`;
    return [device.run({ body, inputs, integers: { cols }, invocations: count * cols })];
  },
};
