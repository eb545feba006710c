// The queue of tasks that the calling thread and the workers share. Only the caller adds tasks,
// and it never needs a worker to make progress: it runs whatever no worker has claimed.

export type Routine = (...args: number[]) => void;

/** Each message brings one more routine. */
export interface RoutineMessage {
  readonly module: WebAssembly.Module;
  readonly name: string;
  readonly memory: WebAssembly.Memory;
  readonly queue: SharedArrayBuffer;
}

/** How many tasks can be under way. A power of two, so that tickets may wrap around. */
export const RING = 64;
/** Integers for the calls of one task. */
export const RECORD_SIZE = 4096;

// Each counter has a cache line to itself.
const PUBLISHED = 0;
const CLAIMED = 16;
const ROUTINES = 32;
const STATES = 48;
const RECORDS = STATES + RING;

export const QUEUE_BYTES = 4 * (RECORDS + RING * RECORD_SIZE);

export type TaskState = (typeof TASK)[keyof typeof TASK];
export const TASK = { pending: 0, done: 1, failed: 2 } as const;

export class TaskQueue {
  private readonly cells: Int32Array;

  constructor(buffer: SharedArrayBuffer) {
    this.cells = new Int32Array(buffer);
  }

  /** Tells the workers how many routines they must have received before they claim another task. */
  announceRoutines(count: number): void {
    Atomics.store(this.cells, ROUTINES, count);
  }

  /** Adds a task, as `routine, argument count, ...arguments` for each call, and returns its ticket. */
  publish(record: readonly number[]): number {
    const ticket = this.cells[PUBLISHED];
    const start = RECORDS + (ticket & (RING - 1)) * RECORD_SIZE;
    this.cells[start] = record.length;
    record.forEach((value, i) => (this.cells[start + 1 + i] = value));
    Atomics.store(this.cells, stateCell(ticket), TASK.pending);
    Atomics.store(this.cells, PUBLISHED, ticket + 1);
    Atomics.notify(this.cells, PUBLISHED, 1);
    return ticket;
  }

  state(ticket: number): TaskState {
    return Atomics.load(this.cells, stateCell(ticket)) as TaskState;
  }

  /** Claims and runs the oldest waiting task, if there is one and `routines` are up to date. */
  runNext(routines: readonly Routine[]): 'ran' | 'idle' | 'outdated' {
    const { cells } = this;
    for (;;) {
      const ticket = Atomics.load(cells, CLAIMED);
      if (ticket === Atomics.load(cells, PUBLISHED)) {
        return 'idle';
      }
      if (Atomics.load(cells, ROUTINES) > routines.length) {
        return 'outdated';
      }
      if (Atomics.compareExchange(cells, CLAIMED, ticket, ticket + 1) === ticket) {
        Atomics.store(cells, stateCell(ticket), this.execute(ticket, routines));
        Atomics.notify(cells, stateCell(ticket));
        return 'ran';
      }
    }
  }

  /** Blocks until there may be a task to claim. */
  waitForTask(): void {
    Atomics.wait(this.cells, PUBLISHED, Atomics.load(this.cells, CLAIMED));
  }

  waitForResult(ticket: number, milliseconds: number): void {
    Atomics.wait(this.cells, stateCell(ticket), TASK.pending, milliseconds);
  }

  private execute(ticket: number, routines: readonly Routine[]): TaskState {
    const { cells } = this;
    const start = RECORDS + (ticket & (RING - 1)) * RECORD_SIZE + 1;
    try {
      for (let at = start; at < start + cells[start - 1]; at += 2 + cells[at + 1]) {
        routines[cells[at]](...cells.subarray(at + 2, at + 2 + cells[at + 1]));
      }
      return TASK.done;
    } catch {
      // The caller runs a failed task again by itself, and so meets the error.
      return TASK.failed;
    }
  }
}

function stateCell(ticket: number): number {
  return STATES + (ticket & (RING - 1));
}
