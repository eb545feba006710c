import type { Call } from './call.js';
import { ArgumentError } from './errors.js';
import { toHostArray, type HostArray } from './input.js';
import { boolean, nullable, string, type Rule } from './options.js';

/** The options of the functions that tell whether an array is valid. */
export interface ValidityOptions {
  /** Warn of the fault, if there is one. */
  warning?: boolean;
  /** Throw an error that names the fault, in place of returning false. */
  throw?: boolean;
  /** What to call the array in those messages. */
  name?: string | null;
}

type Settings = Required<ValidityOptions>;

export function validitySchema(): { [Key in keyof Settings]: Rule<Settings[Key]> } {
  return {
    warning: boolean().or(false),
    throw: boolean().or(false),
    name: nullable(string()).or(null),
  };
}

/** What a valid array is. */
export interface Requirement {
  /** The name of the argument. */
  readonly argument: string;
  /** Completes the sentence "… is not". */
  readonly kind: string;
  readonly fault: (array: HostArray) => string | undefined;
}

/** Whether a value meets a requirement. One that is no array of numbers at all does not. */
export function isValid(
  call: Call,
  value: unknown,
  settings: Settings,
  { argument, kind, fault }: Requirement,
): boolean {
  const name = settings.name ?? argument;
  try {
    const found = fault(toHostArray(call, name, value));
    if (found) {
      throw call.error(`${name} is not ${kind}: ${found}`);
    }
    return true;
  } catch (error) {
    if (settings.throw || !(error instanceof ArgumentError)) {
      throw error;
    }
    if (settings.warning) {
      call.warn(error.message.slice(`${call.name}: `.length));
    }
    return false;
  }
}
