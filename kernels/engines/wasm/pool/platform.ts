import type { RoutineMessage } from './queue.js';

export interface Thread {
  postMessage(message: RoutineMessage): void;
  terminate(): unknown;
}

interface NodeModules {
  'node:os': { availableParallelism(): number };
  'node:worker_threads': {
    Worker: new (
      source: string,
      options: object,
    ) => Thread & { unref(): void; on(event: string, listener: () => void): void };
    parentPort: { on(event: 'message', listener: (message: RoutineMessage) => void): void } | null;
  };
}

/** A built-in module of Node 20.16 or later, fetched in a way that bundlers leave alone. */
export function nodeModule<Name extends keyof NodeModules>(
  name: Name,
): NodeModules[Name] | undefined {
  const { process } = globalThis as {
    process?: { getBuiltinModule?(name: Name): NodeModules[Name] };
  };
  return process?.getBuiltinModule?.(name);
}

function isIsolatedPage(): boolean {
  return globalThis.crossOriginIsolated && typeof Worker === 'function';
}

/** The number of cores, or 1 where threads cannot share memory. */
export function usableCores(): number {
  if (isIsolatedPage()) {
    return navigator.hardwareConcurrency || 1;
  }
  return nodeModule('node:os')?.availableParallelism() ?? 1;
}

export function canShareMemory(): boolean {
  return nodeModule('node:worker_threads') !== undefined || isIsolatedPage();
}

/** A page's main thread may not block, and has to poll. */
export function canBlock(): boolean {
  return typeof document === 'undefined';
}

/** Starts a thread that does not keep the process alive. */
export function startThread(source: string, onDeath: () => void): Thread {
  const threads = nodeModule('node:worker_threads');
  if (threads) {
    // The process's own flags and environment could preload code that is not meant for this thread.
    const worker = new threads.Worker(source, { eval: true, execArgv: [], env: {} });
    worker.on('error', onDeath);
    worker.on('exit', onDeath);
    worker.unref();
    return worker;
  }
  const url = URL.createObjectURL(new Blob([source], { type: 'text/javascript' }));
  const worker = new Worker(url);
  worker.onerror = onDeath;
  URL.revokeObjectURL(url);
  return worker;
}
