// WebGPU tells of a failure only later. Until then it hands out invalid buffers and pipelines, and
// drops each submission that uses one. So every buffer gets an outcome, which a read waits for.
import { DeviceFailure } from '#kernels/errors.js';

/** Whether some work was done: it fails as soon as anything that it rests on does. */
export class Outcome {
  failure?: Error;
  readonly settled: Promise<void>;

  constructor(grounds: readonly (Promise<unknown> | undefined)[]) {
    this.settled = Promise.all(grounds as Promise<unknown>[]).then(
      () => undefined,
      (failure: Error) => {
        this.failure = failure;
        throw failure;
      },
    );
    // A result that nobody reads is no unhandled rejection.
    this.settled.catch(() => undefined);
  }

  /** Throws if it is known to have failed. */
  check(): void {
    if (this.failure) {
      throw this.failure;
    }
  }
}

function failureFrom(message: string): DeviceFailure {
  return new DeviceFailure(
    'WebGPU could not allocate a buffer or compile a shader; the GPU may be out of memory ' +
      `(${message.split('\n')[0]})`,
  );
}

const FILTERS = ['out-of-memory', 'validation'] as const;

/** Runs `work` in error scopes. Nothing waits for them, and `failure` never rejects. */
export function scoped<T>(
  device: GPUDevice,
  work: () => T,
): { result: T; failure: Promise<DeviceFailure | undefined> } {
  FILTERS.forEach((filter) => device.pushErrorScope(filter));
  let result: T;
  let errors: Promise<GPUError | Error | null>[];
  try {
    result = work();
  } finally {
    errors = FILTERS.map(() => device.popErrorScope().catch((error: Error) => error));
  }
  const failure = Promise.all(errors).then((found) => {
    const error = found.find(Boolean);
    return error ? failureFrom(error.message) : undefined;
  });
  return { result, failure };
}

/** The work that goes to the GPU in one submission, which does all of it or none. */
export class Submission {
  /** The keys of the pipelines that it is among the first to use. */
  readonly newPipelines = new Set<string>();
  readonly allocations: Promise<DeviceFailure | undefined>[] = [];
  readonly outcome: Outcome;
  private settle!: (outcome: Promise<void>) => void;

  constructor(private previous?: Outcome) {
    this.outcome = new Outcome([new Promise<void>((resolve) => (this.settle = resolve))]);
  }

  /** Whether it uses anything that may turn out to be invalid. */
  get isRisky(): boolean {
    return this.allocations.length > 0 || this.newPipelines.size > 0;
  }

  /** It settles after those before it, so that all is cleared up by the time that a read fails. */
  close(own: Promise<DeviceFailure | undefined>): void {
    const earlier = this.previous?.settled.catch(() => undefined);
    this.previous = undefined;
    this.settle(
      Promise.all([earlier, ...this.allocations, own]).then((failures) => {
        const failure = failures.find(Boolean);
        if (failure) {
          throw failure;
        }
      }),
    );
  }
}
