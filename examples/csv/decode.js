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

const lineAt = (text, index) => text.slice(0, index).split(/\r*\n|\r/).length;

function fromUtf8(bytes) {
  try {
    return new TextDecoder('utf-8', { fatal: true }).decode(bytes);
  } catch {
    return undefined;
  }
}

function fromWindows(bytes) {
  const text = new TextDecoder('windows-1252').decode(bytes);
  return text.replace(/[\x80-\x9f]/g, (control) => WINDOWS_EXTRAS[control.charCodeAt(0) - 0x80]);
}

/** A file that is not UTF-8 may be so but for a few letters, pasted in by an older program. */
function fromLegacy(bytes, notes) {
  // Each byte becomes one character, so a place in the text is a place in the file.
  const text = fromWindows(bytes);
  const beyondAscii = /\P{ASCII}+/gu;
  const asUtf8 = (run, at) => fromUtf8(bytes.subarray(at, at + run.length));
  const runs = [...text.matchAll(beyondAscii)];
  const strays = runs.filter((run) => asUtf8(run[0], run.index) === undefined);
  const isMixed = strays.length <= runs.length / 2;
  notes.push(
    `Line ${lineAt(text, strays[0].index)} is not UTF-8, so ` +
      `${isMixed ? 'the letters that are not were' : 'the file was'} read as Windows-1252. ` +
      'If text looks wrong, save the file as UTF-8.',
  );
  return isMixed ? text.replace(beyondAscii, (run, at) => asUtf8(run, at) ?? run) : text;
}

/** The text of a file, with `\n` for every kind of line end, and one spelling of each accent. */
export function decode(bytes, notes) {
  const utf16 = utf16Encoding(bytes);
  const decoded = utf16 ? new TextDecoder(utf16).decode(bytes) : fromUtf8(bytes);
  const text = decoded ?? fromLegacy(bytes, notes);
  if (text.includes('\0')) {
    throw new TableError(
      `Line ${lineAt(text, text.indexOf('\0'))} has a NUL character, so this is not a text file. ` +
        'If it is a spreadsheet, save it as CSV.',
    );
  }
  // DOS programs end a file with Ctrl-Z.
  const content = text.endsWith('\x1a') ? text.slice(0, -1) : text;
  return content.replace(/\r*\n|\r/g, '\n').normalize();
}
