import { isIsolatedPage, nodeModule } from './platform.js';

/** Most kernels are bound by memory before they can feed more threads than this. */
const MAX_DEFAULT_THREADS = 8;

let threads: number | undefined;

/** The number of cores, or 1 where threads cannot share memory. */
function usableCores(): number {
  if (isIsolatedPage()) {
    return navigator.hardwareConcurrency || 1;
  }
  return nodeModule('node:os')?.availableParallelism() ?? 1;
}

/** The most threads that a job uses, the calling one included. */
export function threadCount(): number {
  return (threads ??= Math.min(usableCores(), MAX_DEFAULT_THREADS));
}

export function setThreadCount(count: number): void {
  threads = count;
}
