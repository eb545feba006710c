/** The base of every error that the library throws. Its message begins with the function's name. */
export class TensorStatsError extends Error {
  override name = 'TensorStatsError';
}

/** The tfjs backend is not ready, has been lost, or lacks something that the kernels need. */
export class BackendError extends TensorStatsError {
  override name = 'BackendError';
}

/**
 * A GPU did not do its work. Unlike a `KernelError` this is fit for users, since it can also come out
 * of an op or a read of tfjs, where no call of the library is there to convert it.
 */
export class DeviceFailure extends BackendError {
  constructor(readonly reason: string) {
    super(`tensorstats: ${reason}`);
  }
}

/**
 * A kernel cannot run: the job passes a `limit` of the device, the `backend` is unusable, or an `input`
 * does not fit its shape.
 */
export class KernelError extends Error {
  constructor(
    readonly kind: 'limit' | 'backend' | 'input',
    message: string,
  ) {
    super(message);
  }
}

export function formatCount(count: number): string {
  return count.toLocaleString('en-US');
}

export function formatBytes(bytes: number): string {
  const units = ['bytes', 'kB', 'MB', 'GB', 'TB'];
  const power = Math.min(Math.floor(Math.log10(Math.max(bytes, 1)) / 3), units.length - 1);
  return `${Number((bytes / 1000 ** power).toPrecision(3))} ${units[power]}`;
}

/** Refuses an array that is too large, before any work is spent on it. */
export function checkCapacity(
  size: number,
  bytesEach: number,
  capacity: number,
  holder: string,
): void {
  if (size > capacity) {
    throw new KernelError(
      'limit',
      `an array of ${formatCount(size)} values (${formatBytes(size * bytesEach)}) does not fit ` +
        `in ${holder}, which holds at most ${formatCount(capacity)}; split the input into parts`,
    );
  }
}
