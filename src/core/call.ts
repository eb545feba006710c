import { DeviceFailure, KernelError } from '#kernels/errors.js';
import { ArgumentError, BackendError, LimitError } from './errors.js';
import { settings } from './settings.js';

export interface CallTraits {
  /** Whether `tf.grad` may pass through the call's formulas. Check them by finite differences first. */
  readonly differentiable?: boolean;
}

/** One call of a public function. It puts the function's name on errors, and warns at most once. */
export class Call {
  private warned = false;

  constructor(
    readonly name: string,
    readonly traits: CallTraits = {},
  ) {}

  /** An error to throw, by default for a bad argument. */
  error(message: string, Kind: new (message: string) => Error = ArgumentError): Error {
    return new Kind(`${this.name}: ${message}`);
  }

  warn(message: string): void {
    if (!this.warned) {
      this.warned = true;
      settings.onWarning({ source: this.name, message: `${this.name}: ${message}` });
    }
  }

  /** Runs kernel code, and turns its errors into the public ones. */
  guard<Result>(work: () => Result): Result {
    try {
      return work();
    } catch (error) {
      if (error instanceof KernelError) {
        const kinds = { limit: LimitError, backend: BackendError, input: ArgumentError };
        throw this.error(error.message, kinds[error.kind]);
      }
      throw error instanceof DeviceFailure ? this.error(error.reason, BackendError) : error;
    }
  }
}

/** A value as it should appear in an error message. */
export function show(value: unknown): string {
  if (typeof value === 'string') {
    return JSON.stringify(value.length > 40 ? `${value.slice(0, 40)}…` : value);
  }
  if (Array.isArray(value)) {
    const items = value.slice(0, 8).map((item) => (Array.isArray(item) ? '[…]' : show(item)));
    return `[${items.join(', ')}${value.length > 8 ? ', …' : ''}]`;
  }
  if (typeof value === 'function') {
    return 'a function';
  }
  if (typeof value === 'object' && value !== null) {
    const kind = (value as { constructor?: { name?: string } }).constructor?.name ?? 'Object';
    return kind === 'Object' ? 'an object' : `an instance of ${kind}`;
  }
  return typeof value === 'bigint' ? `${value}n` : String(value);
}
