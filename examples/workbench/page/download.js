import { writeTable } from '../../csv/write-table.js';
import { element } from './dom.js';

/** Saves `content` under the name of the data's file, with another ending. */
export function download({ name }, ending, type, content) {
  const href = URL.createObjectURL(new Blob([content], { type }));
  element('a', { href, download: `${name.replace(/\.\w+$/, '')}-${ending}` }).click();
  // Some browsers fetch the content only after the user has chosen where to save it.
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

/** Saves the table with a column of clusters, and the line of the file that each row came from. */
export function downloadLabels(data, ending, labels) {
  const { lines, text, numeric } = data.table;
  const columns = [{ name: 'line', values: lines }, ...text, ...numeric];
  const csv = writeTable([...columns, { name: 'cluster', values: labels }]);
  download(data, `${ending}.csv`, 'text/csv', csv);
}
