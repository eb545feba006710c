import { isPlainObject, number, oneOf, Rule } from '#core/options.js';

export function finite(): Rule<number> {
  return number().where('a finite number', Number.isFinite);
}

export function positive(): Rule<number> {
  return finite().where('a finite number above 0', (value) => value > 0);
}

/** One of some names, in any mixture of cases. */
export function methodName(names: readonly string[]): Rule<string> {
  return new Rule(
    oneOf(names).allowed,
    (value) =>
      typeof value === 'string' && names.some((name) => name.toLowerCase() === value.toLowerCase()),
  );
}

/** The nested `options` of a method, which its own schema checks. */
export function methodOptions(): Rule<unknown> {
  return new Rule<unknown>('an object', isPlainObject).or({});
}
