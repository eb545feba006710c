import { copyRows } from '../engines/cpu/gather.js';
import type { Kernel } from './register.js';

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
