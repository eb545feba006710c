/** The file cannot be read without guessing. The message says why, and what to do. */
export class TableError extends Error {}

/** The file reads well with either decimal mark, so the user has to choose. */
export class DecimalMarkError extends TableError {
  constructor(line, text, otherUse) {
    super(
      `Line ${line} has ${text}, where the mark may separate decimals or ${otherUse}. ` +
        'Say which decimal mark the file uses.',
    );
  }
}
