import { followPointer, heightFor, rootHeight } from '../cut.js';
import { onChange, parseSvg } from '../dom.js';
import { download, downloadLabels } from '../download.js';
import { request } from '../engine.js';
import { countOf, formatNumber } from '../format.js';
import { Job } from '../job.js';

const FIRST_CLUSTERS = 3;
const SIZE = { width: 640, height: 680 };

/** The clustered heat map and its cut. `onLabels` gets a column of clusters, or nothing. */
export function heatmapPanel(section, onLabels) {
  const job = new Job(section);
  const figure = section.querySelector('figure');
  const [settings, controls] = section.querySelectorAll('form');
  const { height: slider, clusters, saveLabels, saveSvg } = controls.elements;
  let data;
  /** The trees and names that every drawing of this data shares. */
  let plot;
  /** The `{ svg, labels }` on show. */
  let drawn;
  let wantedHeight;
  let isDrawing = false;

  async function draw(cutHeight) {
    const mine = plot;
    const { value } = await request('drawHeatmap', { ...mine, ...SIZE, cutHeight });
    if (plot !== mine) {
      return;
    }
    drawn = { svg: value.svg, labels: data.toColumn(value.labels) };
    figure.replaceChildren(parseSvg(value.svg));
    if (cutHeight === wantedHeight) {
      const count = new Set(value.labels).size;
      clusters.value = count;
      slider.ariaValueText = `${formatNumber(cutHeight)}, ${countOf(count, 'cluster')}`;
      onLabels(drawn.labels);
    }
  }

  function setHeight(height) {
    wantedHeight = height;
    slider.value = (height / rootHeight(plot.rowLinkage)) * slider.max;
    return height;
  }

  /** Heights that arrive during a drawing are skipped, all but the last. */
  async function moveCut(height) {
    if (!plot) {
      return;
    }
    setHeight(height);
    if (isDrawing) {
      return;
    }
    isDrawing = true;
    try {
      for (let last; plot && last !== wantedHeight;) {
        last = wantedHeight;
        await draw(last);
      }
    } catch (error) {
      job.fail(error.message);
    } finally {
      isDrawing = false;
    }
  }

  function show(trees) {
    plot = { ...trees, rowLabels: data.rowNames(), columnLabels: data.cases.names };
    clusters.max = data.cases.rows.length;
    return draw(setHeight(heightFor(plot.rowLinkage, FIRST_CLUSTERS)));
  }

  function update(next) {
    data = next;
    plot = undefined;
    onLabels(undefined);
    if (data.cases) {
      const { matrix, notes } = data.cases;
      const args = { matrix, method: settings.elements.method.value, backend: data.backend };
      job.run('buildTrees', args, { show, notes });
    } else {
      job.fail(data.obstacle);
    }
  }

  onChange(settings, () => update(data));
  onChange(controls, ({ target }) => {
    if (target === clusters && clusters.reportValidity()) {
      moveCut(heightFor(plot.rowLinkage, clusters.valueAsNumber));
    }
  });
  slider.addEventListener('input', () =>
    moveCut((slider.value / slider.max) * rootHeight(plot.rowLinkage)),
  );
  followPointer(figure, moveCut);
  saveLabels.addEventListener('click', () => downloadLabels(data, 'clusters', drawn.labels));
  saveSvg.addEventListener('click', () =>
    download(data, 'heatmap.svg', 'image/svg+xml', drawn.svg),
  );
  return {
    update,
    clear() {
      plot = undefined;
      job.clear();
    },
  };
}
