import { markdownTable } from '../measure.js';
import { COLUMNS, contest } from './contest.js';
import { startBackend } from './device.js';
import { jobsFor } from './jobs.js';

const SOFTWARE_NOTE =
  'This is software rendering on the CPU, and its times say nothing of a real GPU.';

/** The report for one backend, in Markdown, of the jobs whose backend or name matches. */
async function benchmark(backend, pattern, onJob = () => {}) {
  const device = await startBackend(backend);
  if (!device) {
    return { text: `## ${backend}\n\nNot available in this browser.\n`, faults: [] };
  }
  const matches = ({ name }) => new RegExp(pattern, 'i').test(`${backend} ${name}`);
  const results = [];
  for (const job of jobsFor(device).filter(matches)) {
    onJob(job.name);
    results.push(await contest(job));
  }
  const rows = results.flatMap((result) => result.rows);
  const faults = results.flatMap((result) => result.faults);
  const paragraphs = [
    `## ${backend}`,
    `${device.name}. ${device.software ? SOFTWARE_NOTE : 'This is a hardware GPU.'}`,
    rows.length > 0 ? markdownTable(COLUMNS, rows) : 'No job matches.',
    ...faults.map((fault) => `FAILED: ${fault}.`),
  ];
  return { text: `${paragraphs.join('\n\n')}\n`, faults };
}

const [form, status, report] = ['form', 'output', 'pre'].map((tag) => document.querySelector(tag));

form.addEventListener('submit', async (event) => {
  event.preventDefault();
  const { pattern, start } = form.elements;
  start.disabled = true;
  report.textContent = '';
  try {
    for (const backend of ['webgl', 'webgpu']) {
      const onJob = (name) => (status.value = `Running ${name} on ${backend}…`);
      report.append((await benchmark(backend, pattern.value, onJob)).text, '\n');
    }
    status.value = 'Done.';
  } catch (error) {
    status.value = String(error);
  } finally {
    start.disabled = false;
  }
});

// For run.js.
Object.assign(window, { benchmark, startBackend });
