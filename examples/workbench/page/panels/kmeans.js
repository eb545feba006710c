import { fillTable, onChange } from '../dom.js';
import { downloadLabels } from '../download.js';
import { countOf, formatCount, formatNumber } from '../format.js';
import { Job } from '../job.js';

/** The sizes and means of k-means clusters. `onLabels` gets a column of clusters, or nothing. */
export function kmeansPanel(section, onLabels) {
  const job = new Job(section);
  const form = section.querySelector('form');
  const { k } = form.elements;
  let data;
  let labels;

  function show({ clusters, distortion, labels: found }) {
    fillTable(
      section.querySelector('table'),
      ['Means', ...clusters.map((_, index) => `Cluster ${index + 1}`)],
      [
        ...data.cases.names.map((name, col) => [
          name,
          ...clusters.map(({ means }) => formatNumber(means[col])),
        ]),
        ['Rows', ...clusters.map(({ size }) => formatCount(size))],
      ],
    );
    section.querySelector('.hint').textContent =
      `${countOf(found.length, 'complete row')}, standardised. ` +
      `Mean distance to the centre: ${formatNumber(distortion)}.`;
    labels = data.toColumn(found);
    onLabels(labels);
    return clusters.length < k.valueAsNumber ? ['Clusters that ended up empty are not shown.'] : [];
  }

  function update(next) {
    data = next;
    onLabels(undefined);
    if (!data.cases) {
      job.fail(data.obstacle);
      return;
    }
    const { matrix, rows } = data.cases;
    if (!k.validity.valid || k.valueAsNumber > rows.length) {
      job.fail(`Choose from ${k.min} to ${Math.min(k.max, rows.length)} clusters.`);
    } else {
      job.run('kMeans', { matrix, k: k.valueAsNumber, backend: data.backend }, { show });
    }
  }

  onChange(form, () => update(data));
  section
    .querySelector('[name=saveLabels]')
    .addEventListener('click', () => downloadLabels(data, 'kmeans', labels));
  return { update, clear: () => job.clear() };
}
