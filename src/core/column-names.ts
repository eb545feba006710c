// The names of a matrix's columns. They are kept beside the array, so that a tensor can have them too.
import { columnNames, isArrowTable } from './arrow.js';

const NAMES = /* @__PURE__ */ new WeakMap<object, readonly string[]>();

/** The names along the last axis of an Arrow table, or of an array that `withNames` has marked. */
export function namesOf(data: unknown): readonly string[] | null {
  return isArrowTable(data) ? columnNames(data) : (NAMES.get(data as object) ?? null);
}

export function withNames<Named extends object>(
  array: Named,
  names: readonly string[] | null,
): Named {
  if (names) {
    NAMES.set(array, names);
  }
  return array;
}
