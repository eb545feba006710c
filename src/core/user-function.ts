import { show, type Call } from './call.js';
import { callback } from './options.js';

/** Checks that an argument is a function, and wraps it to check that each call returns a number. */
export function numericFunction<Args extends unknown[]>(
  call: Call,
  name: string,
  given: (...args: Args) => number,
): (...args: Args) => number {
  callback().read(call, name, given);
  return (...args) => {
    const value: unknown = given(...args);
    if (typeof value !== 'number') {
      throw call.error(
        `${name} must return a number, but ${name}(${args.map(show).join(', ')}) is ${show(value)}`,
      );
    }
    return value;
  };
}
