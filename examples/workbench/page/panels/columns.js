import { listSome } from '../../../csv/wording.js';
import { element, fillTable, parseSvg } from '../dom.js';
import { formatCount, formatNumber } from '../format.js';
import { Job } from '../job.js';

const HEADINGS = ['Column', 'Shape', 'Missing', 'Mean', 'SD', 'Min', 'Median', 'Max'];

function sparkline(counts) {
  const most = Math.max(...counts);
  const bars = counts.map((count, bin) => `M${bin + 0.5} 1v${-count / most || 0}`);
  return parseSvg(
    `<svg xmlns="http://www.w3.org/2000/svg" class="sparkline" viewBox="0 0 ${counts.length} 1"
      preserveAspectRatio="none" role="img" aria-label="Histogram: ${counts.join(', ')}">
      <path d="${bars.join('')}"/>
    </svg>`,
  );
}

/** A summary of each numeric column, with a box to leave it out of the analyses. */
export function columnsPanel(section, onTick) {
  const job = new Job(section);
  const unticked = new Set();
  let numeric = [];

  function tickBox(column) {
    const box = element('input', { type: 'checkbox', checked: !unticked.has(column) });
    box.addEventListener('change', () => {
      unticked[box.checked ? 'delete' : 'add'](column);
      onTick();
    });
    return element('label', {}, box, column.name);
  }

  function show(summaries) {
    const rows = summaries.map(({ counts, missing, mean, deviation, min, median, max }, col) => [
      tickBox(numeric[col]),
      sparkline(counts),
      formatCount(missing),
      ...[mean, deviation, min, median, max].map(formatNumber),
    ]);
    fillTable(section.querySelector('table'), HEADINGS, rows);
  }

  return {
    update(table, backend) {
      numeric = table.numeric;
      const names = table.text.map(({ name }) => name);
      const others = names.length > 0 ? ` Text columns: ${listSome(names)}.` : '';
      section.querySelector('.hint').textContent = `Ticked columns are analysed.${others}`;
      job.run('summarise', { columns: numeric, backend }, { show });
    },
    clear() {
      unticked.clear();
      job.clear();
    },
    ticked: () => numeric.filter((column) => !unticked.has(column)),
  };
}
