import { TensorStatsError } from '#kernels/errors.js';

export { BackendError, TensorStatsError } from '#kernels/errors.js';

/** An argument or option has a type, shape or value that the function does not accept. */
export class ArgumentError extends TensorStatsError {
  override name = 'ArgumentError';
}

/** The job is too large for the device, for memory, or for a limit set with `configure`. */
export class LimitError extends TensorStatsError {
  override name = 'LimitError';
}

/** An iterative method did not reach the accuracy that was asked of it. */
export class ConvergenceError extends TensorStatsError {
  override name = 'ConvergenceError';
}

/** k-means left a cluster empty, and `missing` is `'raise'`. */
export class ClusterError extends TensorStatsError {
  override name = 'ClusterError';
}
