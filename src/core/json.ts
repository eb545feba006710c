import type { Call } from './call.js';

/** JSON has no NaN or infinities, so they are written as `null` and as strings. */
export type JsonNumber = number | null | 'Infinity' | '-Infinity';

export function toJsonNumber(value: number): JsonNumber {
  if (Number.isNaN(value)) {
    return null;
  }
  return Number.isFinite(value) ? value : (String(value) as JsonNumber);
}

/** The inverse of `toJsonNumber`. Any other value is left as it is. */
export function fromJsonNumber(value: unknown): unknown {
  if (value === null) {
    return NaN;
  }
  return value === 'Infinity' || value === '-Infinity' ? Number(value) : value;
}

/** JSON that is given as text, or is parsed already. */
export function parseJson(call: Call, json: unknown): unknown {
  try {
    return typeof json === 'string' ? JSON.parse(json) : json;
  } catch (error) {
    throw call.error(`json is not valid JSON (${String(error)})`);
  }
}
