import { show, type Call } from './call.js';
import { isListOf } from './list.js';

/** What an argument or option may be. Without `or`, a value is required. */
export class Rule<Value> {
  constructor(
    /** Completes the sentence "… must be". */
    readonly allowed: string,
    readonly accepts: (value: unknown) => boolean,
    private readonly fallback?: { value: Value },
  ) {}

  /** The same rule with a default, which `undefined` selects. */
  or<const Default>(value: Default): Rule<Value | Default> {
    return new Rule<Value | Default>(this.allowed, this.accepts, { value });
  }

  /** The same rule with a further condition, and a new description that covers both. */
  where(allowed: string, condition: (value: Value) => boolean): Rule<Value> {
    return new Rule(
      allowed,
      (value) => this.accepts(value) && condition(value as Value),
      this.fallback,
    );
  }

  read(call: Call, name: string, value: unknown): Value {
    if (value === undefined && this.fallback) {
      return this.fallback.value;
    }
    if (!this.accepts(value)) {
      throw call.error(`${name} must be ${this.allowed}, but is ${show(value)}`);
    }
    return value as Value;
  }
}

export type Schema = Readonly<Record<string, Rule<unknown>>>;
export type Parsed<S extends Schema> = {
  [Key in keyof S]: S[Key] extends Rule<infer Value> ? Value : never;
};

/** Whether a value is an object literal, from this realm or another. */
export function isPlainObject(value: unknown): value is Record<string, unknown> {
  if (typeof value !== 'object' || value === null) {
    return false;
  }
  const prototype: unknown = Object.getPrototypeOf(value);
  return prototype === null || Object.getPrototypeOf(prototype) === null;
}

/** Checks an options object against a schema, and fills in the defaults. */
export function readOptions<S extends Schema>(call: Call, options: unknown, schema: S): Parsed<S> {
  const given = options ?? {};
  if (!isPlainObject(given)) {
    throw call.error(
      `options must be an object with keys among ${Object.keys(schema).join(', ')}, but is ${show(given)}`,
    );
  }
  for (const key of Object.keys(given)) {
    if (!Object.hasOwn(schema, key)) {
      throw call.error(
        `unknown option ${show(key)}; the options are ${Object.keys(schema).join(', ') || 'none'}`,
      );
    }
  }
  const parsed: Record<string, unknown> = {};
  for (const key in schema) {
    parsed[key] = schema[key].read(call, key, given[key]);
  }
  return parsed as Parsed<S>;
}

export function boolean(): Rule<boolean> {
  return new Rule('true or false', (value) => typeof value === 'boolean');
}

export function string(): Rule<string> {
  return new Rule('a string', (value) => typeof value === 'string');
}

/** Any number but NaN, optionally within closed bounds. */
export function number(min = -Infinity, max = Infinity): Rule<number> {
  return new Rule(
    `a number${describeRange(min, max)}`,
    (value) => typeof value === 'number' && value >= min && value <= max,
  );
}

export function integer(min = -Infinity, max = Infinity): Rule<number> {
  return number(min, max).where(`an integer${describeRange(min, max)}`, Number.isInteger);
}

function describeRange(min: number, max: number): string {
  if (max === Infinity) {
    return min === -Infinity ? '' : ` of at least ${min}`;
  }
  return min === -Infinity ? ` of at most ${max}` : ` from ${min} to ${max}`;
}

export function oneOf<const Choice>(choices: readonly Choice[]): Rule<Choice> {
  const names = choices.map((choice) =>
    typeof choice === 'string' ? `'${choice}'` : String(choice),
  );
  return new Rule(`${names.length > 1 ? 'one of ' : ''}${names.join(', ')}`, (value) =>
    choices.includes(value as Choice),
  );
}

export function callback<Signature extends (...args: never[]) => unknown>(): Rule<Signature> {
  return new Rule('a function', (value) => typeof value === 'function');
}

export function either<A, B>(a: Rule<A>, b: Rule<B>): Rule<A | B> {
  return new Rule(`${a.allowed} or ${b.allowed}`, (value) => a.accepts(value) || b.accepts(value));
}

export function nullable<Value>(rule: Rule<Value>): Rule<Value | null> {
  return new Rule(`${rule.allowed} or null`, (value) => value === null || rule.accepts(value));
}

export function listOf<Value>(rule: Rule<Value>): Rule<readonly Value[]> {
  return new Rule(`a list, each entry ${rule.allowed}`, (value) => isListOf(value, rule.accepts));
}

export function pairOf<Value>(rule: Rule<Value>): Rule<readonly [Value, Value]> {
  return new Rule(
    `a pair, each entry ${rule.allowed}`,
    (value) => listOf(rule).accepts(value) && (value as unknown[]).length === 2,
  );
}

/** An optional array. It is checked when `toInput` converts it. */
export function optionalArray(): Rule<unknown> {
  return new Rule('an array', () => true);
}
