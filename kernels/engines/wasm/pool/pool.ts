import { cached } from '#kernels/cached.js';
import { BYTES } from '#kernels/storage.js';
import { Arena, ARENA_BYTES } from '../arena.js';
import type { Binary, Call, Job } from '../job.js';
import { canBlock, startThread, type Thread } from './platform.js';
import { QUEUE_BYTES, RECORD_SIZE, RING, TASK, TaskQueue, type Routine } from './queue.js';
import { WORKER_SOURCE } from './worker.generated.js';

/** Enough waiting tasks that the workers do not run dry while the caller runs one. */
const TASKS_PER_THREAD = 3;
/** A task takes milliseconds. A worker that has held one for this long is given up for dead. */
const PATIENCE_MILLISECONDS = 3000;

/** Worker threads that run the tasks of a job together with the calling thread. */
export class Pool {
  private readonly arena = new Arena(ARENA_BYTES, true);
  private readonly buffer = new SharedArrayBuffer(QUEUE_BYTES);
  private readonly queue = new TaskQueue(this.buffer);
  private readonly routines: Routine[] = [];
  private readonly routineIds = new WeakMap<Binary, Map<string, number>>();
  private readonly workers: Thread[] = [];
  closed = false;

  /** `threads` counts the caller. */
  constructor(readonly threads: number) {
    for (let i = 1; i < threads; i++) {
      this.workers.push(startThread(WORKER_SOURCE, () => this.close()));
    }
  }

  close(): void {
    this.closed = true;
    this.workers.splice(0).forEach((worker) => worker.terminate());
  }

  /**
   * Runs a job, and returns how many tasks were collected; the caller does the rest. If a task was
   * left unfinished the pool closes, since a worker that is stuck could still write to its memory.
   */
  run(job: Job): number {
    const heap = this.arena.heaps[job.precision];
    const fitting = Math.floor(ARENA_BYTES / (job.slotSize * BYTES[job.precision]));
    const slots = Math.min(fitting, TASKS_PER_THREAD * this.threads, RING);
    const slotOf = (task: number): number => (task % slots) * job.slotSize;
    const tickets: number[] = [];
    let end = job.taskCount;
    let collected = 0;
    try {
      for (let staged = 0; collected < end;) {
        if (staged < end && tickets.length < slots) {
          const record = this.encode(job.stage(staged, heap, slotOf(staged)));
          if (record.length < RECORD_SIZE) {
            tickets.push(this.queue.publish(record));
            staged++;
          } else {
            end = staged;
          }
        } else if (this.finish(tickets.shift()!)) {
          job.collect(collected, heap, slotOf(collected++));
        } else {
          break;
        }
      }
    } finally {
      if (collected < end) {
        this.close();
      }
    }
    return collected;
  }

  /** Works on waiting tasks until the given one has ended, and tells whether it succeeded. */
  private finish(ticket: number): boolean {
    const { queue } = this;
    let idleSince: number | undefined;
    while (queue.state(ticket) === TASK.pending) {
      if (queue.runNext(this.routines) === 'idle') {
        idleSince ??= performance.now();
        const waited = performance.now() - idleSince;
        if (waited > PATIENCE_MILLISECONDS) {
          return false;
        }
        // Falling asleep costs more than a short task, so it comes only after some polling.
        if (waited > 0.1 && canBlock()) {
          queue.waitForResult(ticket, PATIENCE_MILLISECONDS);
        }
      }
    }
    return queue.state(ticket) === TASK.done;
  }

  private encode(calls: readonly Call[]): number[] {
    const record: number[] = [];
    for (const { binary, name, args } of calls) {
      const ids = cached(this.routineIds, binary, () => new Map<string, number>());
      record.push(
        cached(ids, name, () => this.share(binary, name)),
        args.length,
        ...args,
      );
    }
    return record;
  }

  private share(binary: Binary, name: string): number {
    const { arena } = this;
    this.queue.announceRoutines(this.routines.push(arena.routine(binary, name)));
    for (const worker of this.workers) {
      worker.postMessage({
        module: arena.module(binary),
        name,
        memory: arena.memory,
        queue: this.buffer,
      });
    }
    return this.routines.length - 1;
  }
}
