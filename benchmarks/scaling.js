// Runs one job of the scaling table in a process of its own, so that its peak memory is its own.
import { existsSync, readFileSync } from 'node:fs';
import { kmeansJob, linkageJob } from './jobs.js';

const atSize = (n) => [
  linkageJob('single', n, 2),
  linkageJob('ward', n, 2),
  kmeansJob(10 * n, 32, 64),
];

export const SCALING = [
  ...[6400, 64_000].flatMap(atSize).sort((a, b) => a.python.localeCompare(b.python)),
  // These need fresh memory for a matrix, which the repeated calls of the other tables do not.
  linkageJob('ward', 10_000, 32),
  linkageJob('average', 10_000, 32),
];

/** On Linux, `maxRSS` starts from that of the parent. */
function peakKilobytes() {
  const status = '/proc/self/status';
  return existsSync(status)
    ? Number(/VmHWM:\s*(\d+)/.exec(readFileSync(status, 'utf8'))[1])
    : process.resourceUsage().maxRSS;
}

if (process.send) {
  const job = SCALING[process.argv[2]];
  const inputs = job.inputs();
  const started = performance.now();
  await job.run(...inputs);
  process.send({
    milliseconds: performance.now() - started,
    kilobytes: peakKilobytes(),
  });
}
