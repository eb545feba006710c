import { BYTES } from '../storage.js';
import { Arena } from './arena.js';
import type { Job } from './job.js';

const ARENA_BYTES = 32 * 2 ** 20;

let standing: Arena | undefined;

export function runJob(job: Job): void {
  const slotBytes = job.slotSize * BYTES[job.precision];
  // An outsize task gets a memory of its own, which the garbage collector takes back.
  const arena =
    slotBytes > ARENA_BYTES ? new Arena(slotBytes) : (standing ??= new Arena(ARENA_BYTES));
  const heap = arena.heaps[job.precision];
  for (let task = 0; task < job.taskCount; task++) {
    for (const call of job.stage(task, heap, 0)) {
      arena.call(call);
    }
    job.collect(task, heap, 0);
  }
}
