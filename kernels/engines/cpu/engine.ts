import type { LabelSumsJob } from '#kernels/contracts/labels.js';
import type { LloydJob } from '#kernels/contracts/lloyd.js';
import type { NearestJob } from '#kernels/contracts/nearest.js';
import type { PairGradientJob } from '#kernels/contracts/pair-gradient.js';
import type { PairwiseJob } from '#kernels/contracts/pairwise.js';
import type { RowProgram } from '#kernels/contracts/rows.js';
import type { Triangle } from '#kernels/contracts/triangle.js';
import type { Floats, Precision, Values } from '#kernels/storage.js';
import type { FindClosest, Unite } from './clusters.js';
import type { Draw } from './random.js';

export type CpuKernel<Job> = (
  job: Job,
  inputs: readonly Values[],
  precision: Precision,
) => Floats[];

/** What each CPU engine provides. */
export interface CpuKernels {
  readonly rows: CpuKernel<RowProgram>;
  readonly pairwise: CpuKernel<PairwiseJob>;
  readonly pairGradient: CpuKernel<PairGradientJob>;
  readonly nearest: CpuKernel<NearestJob>;
  readonly labelSums: CpuKernel<LabelSumsJob>;
  readonly lloyd: CpuKernel<LloydJob>;
  readonly draw: Draw;
  readonly findClosest: FindClosest;
  readonly unite: Unite;
  /** Nothing if the engine cannot provide that much memory. */
  readonly triangle: (n: number, precision: Precision) => Triangle | undefined;
}

export type InstructionSet = 'avx512' | 'avx2' | 'baseline' | 'neon';

/** The native engine, if it could be loaded, and in any case a sentence on why. */
export interface NativeStatus {
  readonly engine?: {
    readonly kernels: CpuKernels;
    readonly instructionSet: InstructionSet;
    readonly vectorBits: number;
  };
  readonly reason: string;
}
