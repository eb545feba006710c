import { getBackend } from '@tensorflow/tfjs-core';
import { threadCount } from '#kernels/engines/cpu/threads.js';
import { nativeStatus } from '#kernels/ops/cpu.js';
import { isGpuActive } from '#kernels/ops/register.js';

/** What computes here. */
export interface Diagnosis {
  /** The CPU engine. It serves plain arrays, and tensors on any backend but a GPU's. */
  engine: 'native' | 'wasm';
  /** Why it is that engine, as a sentence. */
  reason: string;
  instructionSet: 'avx512' | 'avx2' | 'baseline' | 'neon' | 'simd128';
  vectorBits: number;
  /** The most threads that a call uses. */
  threads: number;
  /** The active tfjs backend, or `null` while none has been chosen. */
  backend: string | null;
  /** What runs the kernels for tensors. */
  tensors: 'native' | 'wasm' | 'shaders';
}

/**
 * Tells which engine, vector width, threads and backend are in use, and why. It selects no backend.
 *
 * @example
 * ```ts
 * const { engine, reason } = diagnose();
 * console.log(`${engine}, because ${reason}`);
 * ```
 */
export function diagnose(): Diagnosis {
  const { engine: native, reason } = nativeStatus();
  const engine = native ? 'native' : 'wasm';
  return {
    engine,
    reason,
    instructionSet: native?.instructionSet ?? 'simd128',
    vectorBits: native?.vectorBits ?? 128,
    threads: threadCount(),
    backend: getBackend() ?? null,
    tensors: isGpuActive() ? 'shaders' : engine,
  };
}
