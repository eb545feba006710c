// Standardises the numeric columns of a table, clusters its rows, and summarises each cluster.
import { readFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { parseArgs } from 'node:util';
import '@tensorflow/tfjs-backend-wasm';
import * as tf from '@tensorflow/tfjs-core';
import { diagnose, hierarchy, stats, TensorStatsError } from 'tensorstats';
import { completeCases } from './csv/complete-cases.js';
import { DecimalMarkError, readTable, TableError } from './csv/read-table.js';
import { readSample, SAMPLES } from './csv/samples.js';

const USAGE = `Usage: npm start -- [FILE.csv] [options]
  --clusters N     the number of clusters (3)
  --method NAME    the linkage method (ward)
  --decimal MARK   "." or ",", for a file that could be read either way
  --float64        use plain arrays in float64, not float32 tensors`;

const OPTIONS = {
  clusters: { type: 'string', default: '3' },
  method: { type: 'string', default: 'ward' },
  decimal: { type: 'string' },
  float64: { type: 'boolean', default: false },
  help: { type: 'boolean', default: false },
};

/** Keeps a file's text from steering the terminal. */
const printable = (text) => text.replace(/\p{Cc}/gu, ' ');

function printColumns(rows) {
  const widths = rows[0].map((_, col) => Math.max(...rows.map((row) => row[col].length)));
  for (const [label, ...cells] of rows) {
    console.log(
      [label.padEnd(widths[0]), ...cells.map((cell, i) => cell.padStart(widths[i + 1]))].join('  '),
    );
  }
}

async function summarise(matrix, { method, clusters, float64 }) {
  const data = float64 ? matrix : tf.tensor(new Float32Array(matrix.data), matrix.shape);
  const scores = stats.zscore(data);
  const Z = await hierarchy.linkage(scores, { method });
  const labels = hierarchy.fcluster(Z, Number(clusters), { criterion: 'maxclust' });

  const summaries = [];
  for (let cluster = 1; labels.includes(cluster); cluster++) {
    const mask = Array.from(labels, (label) => [label !== cluster]);
    const means = stats.trimMean(data, 0.1, { mask });
    const size = labels.filter((label) => label === cluster).length;
    summaries.push({ cluster, size, means: float64 ? means.toArray() : await means.array() });
    means.dispose?.();
  }
  data.dispose?.();
  scores.dispose?.();
  return summaries;
}

async function main() {
  const { values: options, positionals: files } = parseArgs({
    options: OPTIONS,
    allowPositionals: true,
  });
  if (options.help || files.length > 1 || ![undefined, '.', ','].includes(options.decimal)) {
    console.log(USAGE);
    process.exitCode = options.help ? 0 : 2;
    return;
  }
  // npm runs scripts from the project's root, wherever the user is.
  const bytes = files[0]
    ? readFileSync(resolve(process.env.INIT_CWD ?? '.', files[0]))
    : readSample(SAMPLES.penguins);
  const table = readTable(bytes, options);
  const { matrix, names, notes } = completeCases(table);
  if (table.text.length > 0) {
    notes.push(`Text columns are not clustered: ${table.text.map(({ name }) => name).join(', ')}.`);
  }
  console.log(
    `Data: ${files[0] ?? SAMPLES.penguins.title}, ${matrix.shape[0]} rows × ${names.length} columns`,
  );
  [...table.notes, ...notes].forEach((note) => console.log(`Note: ${printable(note)}`));

  await tf.setBackend('wasm');
  console.log(`Backend: ${options.float64 ? 'none (float64 arrays)' : tf.getBackend()}`);
  const { engine, reason } = diagnose();
  console.log(`Engine: ${engine}, because ${reason}`);
  const started = performance.now();
  const summaries = await summarise(matrix, options);
  const elapsed = performance.now() - started;

  console.log(`\n10% trimmed means after ${options.method} linkage of the standardised rows:`);
  printColumns([
    ['', ...summaries.map(({ cluster }) => `cluster ${cluster}`)],
    ['size', ...summaries.map(({ size }) => String(size))],
    ...names.map((name, col) => [
      printable(name),
      ...summaries.map(({ means }) => String(Number(means[col].toPrecision(4)))),
    ]),
  ]);
  console.log(`\nTime: ${Math.round(elapsed)} ms`);
}

try {
  await main();
} catch (error) {
  // Node's own errors, for a missing file or an unknown flag, have a code.
  if (!(error instanceof TableError || error instanceof TensorStatsError || error.code)) {
    throw error;
  }
  const hint =
    error instanceof DecimalMarkError
      ? 'Add --decimal . or --decimal ,'
      : 'See: npm start -- --help';
  console.error(`${printable(error.message)}\n${hint}`);
  process.exitCode = 1;
}
