import { setThreadCount, threadCount } from '#kernels/engines/wasm/run.js';
import { Call } from './call.js';
import { callback, integer, number, readOptions } from './options.js';
import { settings, type Settings } from './settings.js';

/**
 * Changes the library's settings, and returns the previous ones so that they can be restored.
 *
 * @example
 * ```ts
 * const previous = configure({ onWarning: ({ message }) => console.log(message) });
 * configure(previous);
 * ```
 */
export function configure(changes?: Partial<Settings>): Settings {
  const previous = { ...settings, threads: threadCount() };
  const { threads, ...next }: Settings = readOptions(new Call('configure'), changes, {
    onWarning: callback<Settings['onWarning']>().or(settings.onWarning),
    maxMatrixBytes: number(0).or(settings.maxMatrixBytes),
    threads: integer(1, 64).or(previous.threads),
  });
  Object.assign(settings, next);
  setThreadCount(threads);
  return previous;
}
