import { pairCount } from '../contracts/condensed.js';
import { CONDENSED_HELPERS } from '../engines/shaders/condensed.js';
import { allocate } from '../storage.js';
import type { Kernel } from './register.js';

/** Converts between the condensed and the square form of the distances among `n` observations. */
export interface SquareformJob {
  readonly n: number;
  readonly to: 'matrix' | 'vector';
}

const BODIES = {
  matrix: `
    let low: i32 = min(index / uniforms.n, index % uniforms.n);
    let high: i32 = max(index / uniforms.n, index % uniforms.n);
    if (low == high) { return 0.0; }
    return read0(condensedRowStart(uniforms.n, low) + high - low - 1);`,
  vector: `
    let row: i32 = condensedRow(uniforms.n, index);
    return read0(row * uniforms.n + row + 1 + index - condensedRowStart(uniforms.n, row));`,
};

function outputSize({ n, to }: SquareformJob): number {
  return to === 'matrix' ? n * n : pairCount(n);
}

export const squareformKernel: Kernel<SquareformJob> = {
  name: 'TensorStatsSquareform',

  onCpu(job, [input], precision) {
    const { n, to } = job;
    const output = allocate(precision, outputSize(job));
    for (let row = 0, pair = 0; row < n; row++) {
      for (let col = row + 1; col < n; col++, pair++) {
        if (to === 'matrix') {
          output[row * n + col] = output[col * n + row] = input[pair];
        } else {
          output[pair] = input[row * n + col];
        }
      }
    }
    return [output];
  },

  onGpu(job, inputs, device) {
    const shader = { helpers: CONDENSED_HELPERS, body: BODIES[job.to], integers: { n: job.n } };
    return [device.run({ ...shader, inputs, invocations: outputSize(job) })];
  },
};
