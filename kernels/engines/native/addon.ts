import { KernelError } from '#kernels/errors.js';
import { allocate, type Floats, type Precision, type Values } from '#kernels/storage.js';
import type { InstructionSet } from '../cpu/engine.js';
import { threadCount } from '../cpu/threads.js';

type RoutineName =
  | 'rows'
  | 'pairwise'
  | 'pairGradient'
  | 'nearest'
  | 'labelSums'
  | 'lloyd'
  | 'sweepTriangle'
  | 'draw'
  | 'findClosest'
  | 'unite';
type Routine = (description: Float64Array, ...arrays: (Floats | Int32Array)[]) => void;

/** See cpp/addon.cpp. */
export interface AddonExports extends Record<RoutineName, Routine> {
  readonly widestBuild: InstructionSet;
  readonly vectorBits: number;
}

/** The numbers of a job, in the order in which its routine reads them from a `Request`. */
export type Description = number | boolean | readonly Description[];

/** Items as `Request::list` reads them. */
export function list(items: readonly Description[]): Description {
  return [items.length, items];
}

/** The array itself, unless its type has to change. An absent one is empty. */
export function toFloats(values: Values | undefined, precision: Precision): Floats {
  if (
    values?.[Symbol.toStringTag] === (precision === 'float32' ? 'Float32Array' : 'Float64Array')
  ) {
    return values as Floats;
  }
  const converted = allocate(precision, values?.length ?? 0);
  converted.set(values ?? []);
  return converted;
}

export class Addon {
  /** Kept between calls, since a new typed array costs more than a small job. */
  private numbers = new Float64Array(1024);
  private length = 0;

  constructor(private readonly routines: AddonExports) {}

  /** The precision of a job is that of its first array. */
  run(name: RoutineName, description: Description, arrays: readonly (Floats | Int32Array)[]): void {
    this.length = 0;
    this.write([threadCount(), description]);
    try {
      this.routines[name](this.numbers.subarray(0, this.length), ...arrays);
    } catch (error) {
      const { code, message } = error as { code?: string; message: string };
      throw new KernelError(code === 'memory' ? 'limit' : 'input', message);
    }
  }

  private write(items: readonly Description[]): void {
    for (const item of items) {
      if (typeof item === 'object') {
        this.write(item);
        continue;
      }
      if (this.length === this.numbers.length) {
        const longer = new Float64Array(2 * this.length);
        longer.set(this.numbers);
        this.numbers = longer;
      }
      this.numbers[this.length++] = Number(item);
    }
  }
}
