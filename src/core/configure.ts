import { Call } from './call.js';
import { callback, number, readOptions } from './options.js';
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
  const previous = { ...settings };
  const next: Settings = readOptions(new Call('configure'), changes, {
    onWarning: callback<Settings['onWarning']>().or(settings.onWarning),
    maxMatrixBytes: number(0).or(settings.maxMatrixBytes),
  });
  Object.assign(settings, next);
  return previous;
}
