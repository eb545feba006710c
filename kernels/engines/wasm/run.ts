import { BYTES } from '#kernels/storage.js';
import { threadCount } from '../cpu/threads.js';
import { Arena, ARENA_BYTES } from './arena.js';
import type { Job } from './job.js';
import { canShareMemory } from './pool/platform.js';
import { Pool } from './pool/pool.js';
import { borrowArena, returnArena } from './spare.js';

/** Shorter jobs end before a sleeping worker wakes. */
const MIN_POOLED_TASKS = 4;
/** After this many pools have failed, the cause is not passing. */
const MAX_FAILURES = 3;

let standing: Arena | undefined;
let pool: Pool | undefined;
let failures = 0;
/** The thread count that `pool` and `failures` belong to. */
let poolThreads: number | undefined;

function livePool(): Pool | undefined {
  if (poolThreads !== threadCount()) {
    pool?.close();
    pool = undefined;
    failures = 0;
    poolThreads = threadCount();
  }
  if (pool?.closed) {
    pool = undefined;
    failures++;
  }
  if (!pool && threadCount() > 1 && failures < MAX_FAILURES && canShareMemory()) {
    try {
      pool = new Pool(threadCount());
    } catch {
      // Threads are forbidden here, and the caller can do without.
      failures = MAX_FAILURES;
    }
  }
  return pool;
}

/** Runs every task. A task's result does not depend on the thread that runs it. */
export function runJob(job: Job): void {
  const slotBytes = job.slotSize * BYTES[job.precision];
  const pooled = job.taskCount >= MIN_POOLED_TASKS && 2 * slotBytes <= ARENA_BYTES;
  const collected = (pooled && livePool()?.run(job)) || 0;
  if (collected === job.taskCount) {
    return;
  }
  const arena =
    slotBytes > ARENA_BYTES ? borrowArena(slotBytes) : (standing ??= new Arena(ARENA_BYTES));
  const heap = arena.heaps[job.precision];
  for (let task = collected; task < job.taskCount; task++) {
    for (const { binary, name, args } of job.stage(task, heap, 0)) {
      arena.routine(binary, name)(...args);
    }
    job.collect(task, heap, 0);
  }
  if (arena !== standing) {
    returnArena(arena);
  }
}
