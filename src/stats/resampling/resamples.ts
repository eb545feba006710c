// The ways to draw resamples, as positions in a block's pool.
import { draw } from '#kernels/ops/draw.js';
import type { Floats } from '#kernels/storage.js';
import { Random, seedState } from '#core/random.js';

/** A sample's positions as integers; or its values as floats, where those are at hand. */
type Column = Int32Array | Floats;
export type Columns = readonly Column[];

interface Extent {
  readonly count: number;
  /** Of each sample in a resample. */
  readonly lengths: readonly number[];
}

interface OneByOne extends Extent {
  /** Each sample's observations in the next resample, valid until the one after. */
  next(): Columns;
}

interface InBatches extends Extent {
  /** Writes the next `batch` resamples of each column to its array, in float64 if they are positions. */
  fill(batch: number, samples: readonly Floats[]): void;
}

export type Resamples = OneByOne | InBatches;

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
  const sources = columns.map((sample) =>
    sample instanceof Int32Array ? Float64Array.from(sample) : sample,
  );
  function fill(batch: number, samples: readonly Floats[]): void {
    const states = new Int32Array(4 * batch);
    for (let at = 0; at < states.length; at += 4) {
      seedState(states.subarray(at), drawSeed(seeds));
    }
    sources.forEach((source, j) => draw(paired ? states.slice() : states, source, samples[j]));
  }
  return { count, lengths: lengthsOf(columns), fill };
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
