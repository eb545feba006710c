import { setThreadCount, threadCount } from '#kernels/engines/cpu/threads.js';
import { allowNative, isNativeAllowed } from '#kernels/ops/cpu.js';
import { Call } from './call.js';
import { boolean, callback, integer, number, readOptions } from './options.js';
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
  const previous = { ...settings, threads: threadCount(), native: isNativeAllowed() };
  const { threads, native, ...next } = readOptions(new Call('configure'), changes, {
    onWarning: callback<Settings['onWarning']>().or(settings.onWarning),
    maxMatrixBytes: number(0).or(settings.maxMatrixBytes),
    threads: integer(1, 64).or(previous.threads),
    native: boolean().or(previous.native),
  });
  Object.assign(settings, next);
  setThreadCount(threads);
  allowNative(native);
  return previous;
}
