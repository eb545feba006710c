import { TableError } from './error.js';

/** Windows-1252 from 0x80 to 0x9f, which some versions of Node decode as control characters. */
const WINDOWS_EXTRAS = '€\x81‚ƒ„…†‡ˆ‰Š‹Œ\x8dŽ\x8f\x90‘’“”•–—˜™š›œ\x9džŸ';

/** UTF-16 shows by its byte-order mark, or by the zero byte in every ASCII character. */
function utf16Encoding(bytes) {
  const mark = (bytes[0] << 8) | bytes[1];
  const head = bytes.subarray(0, 400);
  const mostlyZero = (parity) =>
    head.filter((byte, i) => i % 2 === parity && byte === 0).length > head.length / 4;
  if (mark === 0xfffe || mostlyZero(1)) {
    return 'utf-16le';
  }
  return mark === 0xfeff || mostlyZero(0) ? 'utf-16be' : undefined;
}

function decodeAny(bytes, notes) {
  const utf16 = utf16Encoding(bytes);
  if (utf16) {
    return new TextDecoder(utf16).decode(bytes);
  }
  try {
    return new TextDecoder('utf-8', { fatal: true }).decode(bytes);
  } catch {
    notes.push('The file is not UTF-8, so its text was read as Windows-1252.');
    const text = new TextDecoder('windows-1252').decode(bytes);
    return text.replace(/[\x80-\x9f]/g, (control) => WINDOWS_EXTRAS[control.charCodeAt(0) - 0x80]);
  }
}

/** The text of a file, with `\n` for every kind of line end. */
export function decode(bytes, notes) {
  const text = decodeAny(bytes, notes);
  if (text.includes('\0')) {
    throw new TableError('This is not a text file. If it is a spreadsheet, save it as CSV.');
  }
  // DOS programs end a file with Ctrl-Z.
  return (text.endsWith('\x1a') ? text.slice(0, -1) : text).replace(/\r*\n|\r/g, '\n');
}
