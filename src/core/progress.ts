import { callback, Rule } from './options.js';

/** The options of every function that can run for long. */
export interface ProgressOptions {
  /** Aborting it rejects the call with the signal's reason. */
  signal?: AbortSignal;
  /** Receives the fraction of the work that is done, which rises from 0 to 1. */
  onProgress?: (fraction: number) => void;
}

/** Work between turns of the event loop: about one frame. */
const SLICE_MILLISECONDS = 15;

export function progressSchema(): {
  [Key in keyof Required<ProgressOptions>]: Rule<ProgressOptions[Key]>;
} {
  const isSignal = (value: unknown): boolean =>
    typeof (value as Partial<AbortSignal> | null)?.throwIfAborted === 'function';
  return {
    signal: new Rule<AbortSignal>('an AbortSignal', isSignal).or(undefined),
    onProgress: callback<(fraction: number) => void>().or(undefined),
  };
}

// Browsers delay nested timers, and by a second in a background tab; messages are not delayed.
function nextTurn(): Promise<void> {
  const { setImmediate } = globalThis as { setImmediate?: (resume: () => void) => void };
  return new Promise((resolve) => {
    if (setImmediate) {
      setImmediate(resolve);
    } else if (typeof MessageChannel === 'undefined') {
      // jsdom has neither.
      setTimeout(resolve);
    } else {
      const { port1, port2 } = new MessageChannel();
      port1.onmessage = () => resolve(port1.close());
      port2.postMessage(null);
    }
  });
}

/** Long work as a generator that yields the fraction done every millisecond or so. */
export type Steps<Result> = Generator<number, Result, void>;

/** Reports progress, honours the abort signal, and lets the event loop run. */
export class Progress {
  constructor(
    private readonly options: ProgressOptions,
    private readonly from = 0,
    private readonly to = 1,
    private readonly clock = { lastTurn: performance.now(), reported: 0 },
  ) {
    options.signal?.throwIfAborted();
  }

  /** The progress of the part of this work that runs between two of its fractions. */
  part(from: number, to: number): Progress {
    return new Progress(this.options, this.overall(from), this.overall(to), this.clock);
  }

  /** Throws if the call has been aborted. */
  async report(fraction: number): Promise<void> {
    this.clock.reported = Math.max(this.clock.reported, this.overall(fraction));
    this.options.onProgress?.(this.clock.reported);
    if (performance.now() - this.clock.lastTurn > SLICE_MILLISECONDS) {
      await nextTurn();
      this.clock.lastTurn = performance.now();
    }
    this.options.signal?.throwIfAborted();
  }

  async run<Result>(steps: Steps<Result>): Promise<Result> {
    for (;;) {
      const step = steps.next();
      await this.report(step.done ? 1 : step.value);
      if (step.done) {
        return step.value;
      }
    }
  }

  private overall(fraction: number): number {
    return fraction >= 1 ? this.to : this.from + fraction * (this.to - this.from);
  }
}
