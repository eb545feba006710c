// Runs one job of the scaling table in a process of its own, so that its peak memory is its own.
import { kmeansJob, linkageJob } from './jobs.js';

export const SCALING = [6400, 64_000]
  .flatMap((n) => [linkageJob('single', n, 2), linkageJob('ward', n, 2), kmeansJob(10 * n, 32, 64)])
  .sort((a, b) => a.python.localeCompare(b.python));

if (process.send) {
  const job = SCALING[process.argv[2]];
  const inputs = job.inputs();
  const started = performance.now();
  await job.run(...inputs);
  process.send({
    milliseconds: performance.now() - started,
    kilobytes: process.resourceUsage().maxRSS,
  });
}
