import { markdownTable } from '../measure.js';
import { accuracy } from './accuracy.js';
import { speed } from './contest.js';
import { counts } from './counts.js';
import { startBackend } from './device.js';

const SOFTWARE_NOTE =
  'This is software rendering on the CPU, and its times say nothing of a real GPU.';

/** A part of the report: a table, to which each of its jobs adds rows and faults. */
async function runPart({ title, columns, run }, jobs, onJob) {
  const results = [];
  for (const job of jobs) {
    onJob(job.name);
    const threw = (error) => ({ rows: [], faults: [`${job.name} threw ${error}`] });
    results.push(await run(job).catch(threw));
  }
  const rows = results.flatMap((result) => result.rows);
  return {
    paragraphs: rows.length > 0 ? [`### ${title}`, markdownTable(columns, rows)] : [],
    faults: results.flatMap((result) => result.faults),
  };
}

/** The report for one backend, in Markdown, of the jobs whose backend, part or name matches. */
async function benchmark(backend, pattern, onJob = () => {}) {
  const device = await startBackend(backend);
  if (!device) {
    return { text: `## ${backend}\n\nNot available in this browser.\n`, faults: [] };
  }
  const parts = [];
  for (const part of [accuracy, counts, speed]) {
    const matches = ({ name }) =>
      [`${backend} ${name}`, `${backend} ${part.title} ${name}`].some((text) =>
        new RegExp(pattern, 'i').test(text),
      );
    parts.push(await runPart(part, part.jobs(device).filter(matches), onJob));
  }
  const tables = parts.flatMap((part) => part.paragraphs);
  const faults = parts.flatMap((part) => part.faults);
  const paragraphs = [
    `## ${backend}`,
    `${device.name}. ${device.software ? SOFTWARE_NOTE : 'This is a hardware GPU.'}`,
    ...faults.map((fault) => `FAILED: ${fault}.`),
    ...(tables.length + faults.length > 0 ? tables : ['No job matches.']),
  ];
  return { text: `${paragraphs.join('\n\n')}\n`, faults };
}

const [form, status, report] = ['form', 'output', 'pre'].map((tag) => document.querySelector(tag));
const { pattern, start, copy } = form.elements;

form.addEventListener('submit', async (event) => {
  event.preventDefault();
  start.disabled = copy.disabled = true;
  report.textContent = `# tensorstats\n\n${navigator.userAgent}\n\n`;
  let failures = 0;
  try {
    for (const backend of ['webgl', 'webgpu']) {
      const onJob = (name) => (status.value = `Running ${name} on ${backend}…`);
      const { text, faults } = await benchmark(backend, pattern.value, onJob);
      report.append(text, '\n');
      failures += faults.length;
    }
    status.value = failures > 0 ? `Done: ${failures} failed.` : 'Done: nothing failed.';
  } catch (error) {
    status.value = String(error);
  } finally {
    start.disabled = copy.disabled = false;
  }
});

copy.addEventListener('click', async () => {
  try {
    await navigator.clipboard.writeText(report.textContent);
    status.value = 'Copied.';
  } catch {
    getSelection().selectAllChildren(report);
    status.value = 'The browser refused. The report is selected for you to copy.';
  }
});

// For run.js.
Object.assign(window, { benchmark, startBackend });
