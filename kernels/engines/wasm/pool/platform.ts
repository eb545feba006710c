import { isIsolatedPage, nodeModule } from '../../cpu/platform.js';
import type { RoutineMessage } from './queue.js';

export interface Thread {
  postMessage(message: RoutineMessage): void;
  terminate(): unknown;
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
