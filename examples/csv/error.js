/** The file cannot be read without guessing. The message says why, and what to do. */
export class TableError extends Error {}
