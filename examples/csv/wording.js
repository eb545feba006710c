const MAX_QUOTED = 80;
const MAX_LISTED = 8;

/** Text from a file, as a message shows it. */
export function quote(text) {
  return JSON.stringify(text.length > MAX_QUOTED ? `${text.slice(0, MAX_QUOTED)}…` : text);
}

export function listSome(items) {
  const rest = items.length - MAX_LISTED;
  return items.slice(0, MAX_LISTED).join(', ') + (rest > 0 ? ` and ${rest} more` : '');
}

export const onLines = (lines) => `on line${lines.length > 1 ? 's' : ''} ${listSome(lines)}`;

/** The note for a row that is set aside. `reason` continues "Line 3 …". */
export function skipped({ line, cells }, reason) {
  return `Line ${line} ${reason}, and was skipped: ${quote(cells.filter(Boolean).join(' '))}.`;
}
