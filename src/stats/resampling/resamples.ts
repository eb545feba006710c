// The ways to draw resamples, as positions in a block's pool.
import type { Floats } from '#kernels/storage.js';
import { Random } from '#core/random.js';

/** A sample's positions as integers; or its values as floats, where those are at hand. */
type Column = Int32Array | Floats;
export type Columns = readonly Column[];

export interface Resamples {
  readonly count: number;
  /** Of each sample in a resample. */
  readonly lengths: readonly number[];
  /** Each sample's observations in the next resample, valid until the one after. */
  next(): Columns;
}

export function lengthsOf(columns: Columns): number[] {
  return columns.map(({ length }) => length);
}

export function inOrder(columns: Columns): Resamples {
  return { count: 1, lengths: lengthsOf(columns), next: () => columns };
}

/** A seed for another generator. */
export function drawSeed(random: Random): number {
  return random.below(2 ** 52);
}

/** The entry of `sample` at each of `uniforms`, as a share of its length. */
function pick(sample: Column, uniforms: Float64Array, into: Column): void {
  const { length } = sample;
  for (let i = 0; i < length; i++) {
    into[i] = sample[(uniforms[i] * length) | 0];
  }
}

/**
 * Draws with replacement. Each resample has a generator of its own, so that a call can cheaply skip
 * those that an earlier one with the same seed has used.
 */
export function withReplacement(
  columns: Columns,
  paired: boolean,
  { seed, skip, count }: { seed?: number; skip: number; count: number },
): Resamples {
  const seeds = new Random(seed);
  for (let i = 0; i < skip; i++) {
    drawSeed(seeds);
  }
  const drawn = columns.map((sample) => sample.slice());
  const uniforms = columns.map(({ length }) => new Float64Array(length));
  function next(): Columns {
    const random = new Random(drawSeed(seeds));
    columns.forEach((sample, j) => {
      if (!paired || j === 0) {
        random.fillUniform(uniforms[j]);
      }
      pick(sample, uniforms[paired ? 0 : j], drawn[j]);
    });
    return drawn;
  }
  return { count, lengths: lengthsOf(columns), next };
}

/** Leaves out each observation in turn from the `chosen` samples, which have one length. */
export function leaveOneOut(columns: Columns, chosen: readonly number[]): Resamples {
  const drawn = columns.map((sample, j) => (chosen.includes(j) ? sample.slice(1) : sample));
  let omitted = 0;
  function next(): Columns {
    for (const j of omitted > 0 ? chosen : []) {
      drawn[j][omitted - 1] = columns[j][omitted - 1];
    }
    omitted++;
    return drawn;
  }
  return { count: columns[chosen[0]].length, lengths: lengthsOf(drawn), next };
}
