import { listSome } from '../../../csv/wording.js';
import { element, fillTable, onChange } from '../dom.js';
import { formatCount, formatNumber, formatPvalue } from '../format.js';
import { groupBy, MAX_GROUPS } from '../groups.js';
import { Job } from '../job.js';

const LEVEL = 0.05;
const CIRCULAR = 'These groups were found from the same columns, so the p-values are too small.';
const UNTESTABLE = 'A dash marks a column with too few values, or no spread, in some group.';

/** Tests of each ticked column for a difference between groups, adjusted as one family. */
export function testsPanel(section) {
  const job = new Job(section);
  const form = section.querySelector('form');
  const { group, compare, adjustment } = form.elements;
  /** Ways to group the rows, by the value of their option: the table's columns, then clusterings. */
  const groupings = new Map();
  /** The user's choice outlasts a clustering that is being redone. */
  let preferred;
  let data;

  function add(key, column, remarks = []) {
    const found = column.values && groupBy(column);
    // A clustering that has none keeps its place in the list.
    groupings.set(key, found && { column, ...found, notes: [...found.notes, ...remarks] });
  }

  function listGroupings() {
    const usable = [...groupings].filter(([, grouping]) => grouping);
    group.replaceChildren(...usable.map(([key, { column }]) => new Option(column.name, key)));
    if (groupings.get(preferred)) {
      group.value = preferred;
    }
  }

  function show(groups, { title, symbol, results }) {
    const rows = results.map(({ name, statistic, pvalue, adjusted }) => [
      name,
      formatNumber(statistic),
      formatPvalue(pvalue),
      element(adjusted <= LEVEL ? 'strong' : 'span', {}, formatPvalue(adjusted)),
    ]);
    fillTable(section.querySelector('table'), ['Column', symbol, 'p', 'Adjusted p'], rows);
    const sizes = groups.map(({ name, rows }) => `${name} (${formatCount(rows.length)})`);
    section.querySelector('.hint').textContent =
      `${title} of ${listSome(sizes)}. ` +
      `Each test leaves out its column’s missing cells. Bold: at most ${LEVEL}.`;
    return results.some(({ pvalue }) => Number.isNaN(pvalue)) ? [UNTESTABLE] : [];
  }

  function run() {
    const grouping = groupings.get(group.value);
    const columns = data.columns.filter((column) => column !== grouping?.column);
    if (!grouping) {
      job.clear(`No column has 2 to ${MAX_GROUPS} groups of several rows.`);
    } else if (columns.length === 0) {
      job.clear('Tick a column to test.');
    } else {
      const { groups, notes } = grouping;
      const args = {
        columns,
        groups: groups.map(({ rows }) => rows),
        compare: compare.value,
        adjustment: adjustment.value,
        backend: data.backend,
      };
      job.run('compareGroups', args, { show: (value) => show(groups, value), notes });
    }
  }

  onChange(form, ({ target }) => {
    preferred = target === group ? group.value : preferred;
    run();
  });
  return {
    update(next) {
      if (next.table !== data?.table) {
        const { text, numeric } = next.table;
        [...text, ...numeric].forEach((column, i) => add(`column ${i}`, column));
        listGroupings();
      }
      data = next;
      run();
    },
    /** Offers a column of cluster labels as a grouping, or withdraws it. */
    offer(name, values) {
      const before = group.value;
      add(name, { name, values }, [CIRCULAR]);
      listGroupings();
      if (group.value !== before || group.value === name) {
        run();
      }
    },
    clear() {
      groupings.clear();
      preferred = undefined;
      job.clear();
    },
  };
}
