/** Whether a value is a list without holes whose entries all pass. It stops at the first that fails. */
export function isListOf(value: unknown, accepts: (entry: unknown) => boolean): value is unknown[] {
  return Array.isArray(value) && value.findIndex((entry, i) => !(i in value && accepts(entry))) < 0;
}
