// Runs the page's requests off its thread. The other end is page/engine.js.
import { configure } from 'tensorstats';
import { DecimalMarkError, readTable } from '../../csv/read-table.js';
import { findBackends, onBackend } from './backends.js';
import { buildTrees, drawHeatmap, kMeans } from './clusters.js';
import { compareGroups } from './comparisons.js';
import { summarise } from './summaries.js';

const TASKS = {
  findBackends,
  readTable: ({ bytes, decimal }) => readTable(bytes, { decimal }),
  summarise: onBackend(summarise),
  buildTrees: onBackend(buildTrees),
  kMeans: onBackend(kMeans),
  compareGroups: onBackend(compareGroups),
};

/** These use no backend, so they need not wait for a long task to end. */
const QUICK_TASKS = { drawHeatmap };

const controllers = new Map();
/** tfjs has one active backend, so tasks take turns. */
let lastTurn = Promise.resolve();

async function answer(id, compute) {
  try {
    postMessage({ id, result: await compute() });
  } catch (error) {
    const needsDecimalMark = error instanceof DecimalMarkError;
    postMessage({ id, error: { message: error.message, needsDecimalMark } });
  } finally {
    controllers.delete(id);
  }
}

async function runInTurn(id, task, args, signal) {
  signal.throwIfAborted();
  let shown;
  function onProgress(fraction) {
    const percent = Math.floor(100 * fraction);
    if (percent !== shown) {
      shown = percent;
      postMessage({ id, percent });
    }
  }
  const warnings = new Set();
  configure({ onWarning: ({ message }) => warnings.add(message) });
  onProgress(0);
  const started = performance.now();
  const value = await task(args, { signal, onProgress });
  return { value, warnings: [...warnings], milliseconds: performance.now() - started };
}

addEventListener('message', ({ data: { id, task, args, cancel } }) => {
  if (cancel) {
    controllers.get(id)?.abort();
  } else if (task in QUICK_TASKS) {
    answer(id, () => ({ value: QUICK_TASKS[task](args) }));
  } else {
    const { signal } = controllers.set(id, new AbortController()).get(id);
    lastTurn = lastTurn.then(() => answer(id, () => runInTurn(id, TASKS[task], args, signal)));
  }
});
