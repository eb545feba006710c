// Usage: npm run bench -- [PATTERN], to run only the rows whose section or job matches.
import { fork } from 'node:child_process';
import { once } from 'node:events';
import { cpus } from 'node:os';
import * as tf from '@tensorflow/tfjs';
import { configure } from 'tensorstats';
import { contest, CONTEST_COLUMNS } from './contest.js';
import { JOBS } from './jobs.js';
import { markdownTable, showTime, time } from './measure.js';
import { findPython, timeInPython } from './python.js';
import { RIVALS } from './rivals.js';
import { SCALING } from './scaling.js';

const pattern = new RegExp(process.argv[2] ?? '', 'i');

async function printSection(title, header, entries, toRow) {
  const rows = [];
  for (const entry of entries.filter(({ name, job }) =>
    pattern.test(`${title} ${name} ${job?.name}`),
  )) {
    rows.push(await toRow(entry));
  }
  if (rows.length > 0) {
    console.log(`\n## ${title}\n\n${markdownTable(header, rows)}`);
  }
}

const scipy = findPython('scipy');
if (!scipy) {
  console.error('The benchmark needs a Python with SciPy: python3, or the one that PYTHON names.');
  process.exit(1);
}
tf.env().set('PROD', true);
await tf.setBackend('cpu');
console.log(
  `${cpus()[0].model}, ${configure().threads} threads, Node ${process.versions.node}, SciPy ${scipy.version}`,
);
const fresh = await time(() => new Float64Array(8e6).fill(1), { budget: 0 });
console.log(`Filling a new array of 64 MB takes ${showTime(fresh.milliseconds)}.`);

await printSection('Against SciPy', ['job', 'SciPy', ...CONTEST_COLUMNS], JOBS, async (job) => {
  const inputs = job.inputs();
  const rival = { ...timeInPython(scipy, job, inputs), goals: job.goals };
  return [job.name, ...(await contest(job, inputs, rival))];
});

await printSection(
  'Against other libraries',
  ['job', 'library', 'its time', ...CONTEST_COLUMNS],
  RIVALS,
  async (rival) => {
    const { job, name, tolerance } = rival;
    const inputs = job.inputs();
    const result = await rival.time(inputs, job);
    const cells = result
      ? await contest(job, inputs, { ...result, tolerance })
      : ['not installed', '', '', ''];
    return [job.name, name, ...cells];
  },
);

await printSection(
  'Scaling',
  ['first call, in float64', 'time', 'peak memory of the process'],
  SCALING,
  async (job) => {
    const child = fork(new URL('scaling.js', import.meta.url), [SCALING.indexOf(job)]);
    const [{ milliseconds, kilobytes }] = await once(child, 'message');
    return [job.name, showTime(milliseconds), `${Math.round(kilobytes * 1.024e-3)} MB`];
  },
);
