// Usage: npm run bench -- [PATTERN] [--native-only], to run the rows whose section or job matches.
import { createRequire } from 'node:module';
import { cpus } from 'node:os';
import { parseArgs } from 'node:util';
import { diagnose } from 'tensorstats';
import { withFiles } from './arrays.js';
import { challenge, findPython, timeInNode, timeInPython } from './contest.js';
import { BACKEND_JOBS, JOBS, SCALING_JOBS } from './jobs.js';
import { markdownTable, showRatio, showTime } from './measure.js';
import { RIVALS } from './rivals.js';

const { values: flags, positionals } = parseArgs({
  allowPositionals: true,
  options: { 'native-only': { type: 'boolean' } },
});
const pattern = new RegExp(positionals[0] ?? '', 'i');
const { engine, reason, threads } = diagnose();
const scipy = findPython('scipy');
if (!scipy) {
  console.error('The benchmark needs a Python with SciPy: python3, or the one that PYTHON names.');
  process.exit(1);
}

/** A tensor on cpu, and then a float64 array. */
const bothInputs = (rival, on, job, files) =>
  [{ backend: 'cpu' }, {}].map((input) => challenge(rival, { engine: on, ...input }, job, files));
const showRatios = (ratios) => ratios.map(showRatio).join(' / ');
const showRuns = (runs) => showRatios(runs.map(({ ratio }) => ratio));

function againstScipy(job, files) {
  const rival = timeInPython(scipy, job, files);
  const native = engine === 'native' ? bothInputs(rival, 'native', job, files) : [];
  const wasm = flags['native-only'] ? [] : bothInputs(rival, 'wasm', job, files);
  const other = job.also && !flags['native-only'] && findPython(job.also);
  const otherTime = other && timeInPython(other, job, files).milliseconds;
  return [
    job.name,
    showTime(rival.milliseconds),
    showRuns(native),
    showRatios(native.map(({ first }) => rival.first / first)),
    showRuns(wasm),
    other ? `${job.also} ${showRatio(rival.milliseconds / otherTime)}` : '',
  ];
}

function isInstalled(name) {
  try {
    return Boolean(createRequire(import.meta.url).resolve(name));
  } catch {
    return false;
  }
}

const BACKENDS = ['cpu', 'wasm', ...(isInstalled('@tensorflow/tfjs-node') ? ['tensorflow'] : [])];

function onEachBackend(job, files) {
  const rival = timeInPython(scipy, job, files);
  const runs = BACKENDS.map((backend) => challenge(rival, { engine, backend }, job, files));
  return [job.name, ...runs.map(({ ratio }) => showRatio(ratio))];
}

function againstJavaScript({ name, job, tolerance }, files) {
  const rival = { ...timeInNode({ library: name }, job, files), tolerance };
  const runs = bothInputs(rival, engine, job, files);
  return [job.name, name, showTime(rival.milliseconds), showRuns(runs)];
}

function atScale(job, files) {
  const { first, kilobytes } = timeInNode({ engine, minRuns: 0, budget: 0 }, job, files);
  return [job.name, showTime(first), `${Math.round(kilobytes * 1.024e-3)} MB`];
}

async function printSection(title, header, entries, toRow) {
  const rows = [];
  for (const entry of entries) {
    const job = entry.job ?? entry;
    if (pattern.test(`${title} ${job.name} ${entry.name}`)) {
      rows.push(await withFiles(job, (files) => toRow(entry, files)));
    }
  }
  if (rows.length > 0) {
    console.log(`\n## ${title}\n\n${markdownTable(header, rows)}`);
  }
}

console.log(
  `${cpus()[0].model}, ${threads} threads, Node ${process.versions.node}, SciPy ${scipy.version}`,
);
console.log(`The engine is ${engine}: ${reason}.`);
console.log('A pair of ratios is for a tensor on cpu / a float64 array.');
const columns = ['job', 'SciPy', 'native', 'first call', 'WebAssembly', 'others'];
await printSection('Against SciPy', columns, JOBS, againstScipy);
await printSection('Backends', ['job', ...BACKENDS], BACKEND_JOBS, onEachBackend);
await printSection(
  'JavaScript libraries',
  ['job', 'library', 'its time', 'ratios'],
  RIVALS,
  againstJavaScript,
);
await printSection(
  'Scaling',
  ['first call', 'time', 'peak memory of the process'],
  SCALING_JOBS,
  atScale,
);
