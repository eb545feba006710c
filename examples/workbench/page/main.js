// Connects the panels. Each is made with its section and a function to call when its outcome changes.
import { Data } from './data.js';
import { backendPanel } from './panels/backend.js';
import { columnsPanel } from './panels/columns.js';
import { heatmapPanel } from './panels/heatmap.js';
import { kmeansPanel } from './panels/kmeans.js';
import { sourcePanel } from './panels/source.js';
import { testsPanel } from './panels/tests.js';

const byId = (id) => document.getElementById(id);

const backend = backendPanel(byId('backend'), analyseAll);
const columns = columnsPanel(byId('columns'), analyseTicked);
const tests = testsPanel(byId('tests'));
const heatmap = heatmapPanel(byId('heatmap'), (labels) => tests.offer('Tree clusters', labels));
const kmeans = kmeansPanel(byId('kmeans'), (labels) => tests.offer('k-means clusters', labels));

/** The `{ name, table }` that was read last. */
let source;

sourcePanel(byId('source'), (next) => {
  source = next;
  [columns, tests, heatmap, kmeans].forEach((panel) => panel.clear());
  byId('analyses').hidden = !source;
  analyseAll();
});

function analyseAll() {
  if (source) {
    columns.update(source.table, backend.chosen());
    analyseTicked();
  }
}

function analyseTicked() {
  const data = new Data(source, columns.ticked(), backend.chosen());
  // The worker takes them in turn, so the one that can take longest goes last.
  [tests, kmeans, heatmap].forEach((panel) => panel.update(data));
}
