// P-values of two-way tables, given their row and column totals.
import type { Call } from '#core/call.js';
import { LimitError } from '#core/errors.js';
import { either, nullable, type Rule } from '#core/options.js';
import type { Progress } from '#core/progress.js';
import { Random } from '#core/random.js';
import { showShape } from '#core/shape.js';
import { gammaln } from '../../../special/scalar/index.js';
import type { MonteCarloMethod, PermutationMethod } from '../../resampling/methods.js';
import { isPermutation, monteCarloRule, permutationRule } from '../common/resampled.js';
import type { FixedMargins } from './margins.js';
import type { Tables } from './tables.js';

export type TableMethod = PermutationMethod | MonteCarloMethod;

/** A random table costs time in proportion to its total. */
const MOST_DEALT = 1e6;

export function tableMethodRule(): Rule<TableMethod | null> {
  return nullable(either(permutationRule(), monteCarloRule())).or(null);
}

/** Checks that the tables are two-way counts, and returns a function that gives one's cells. */
export function twoWayCounts(
  call: Call,
  name: string,
  { shape, cells }: Tables,
): (row: number) => Float64Array {
  if (shape.length !== 2) {
    throw call.error(`a table must have two axes, but has shape ${showShape(shape)}`);
  }
  const fraction = cells.find((count) => count % 1 > 0 || count > Number.MAX_SAFE_INTEGER);
  if (fraction !== undefined) {
    throw call.error(`${name} must hold whole numbers below 2^53, but holds ${fraction}`);
  }
  const size = shape[0] * shape[1];
  return (row) => cells.subarray(row * size, (row + 1) * size);
}

export function simulatedPvalue(
  call: Call,
  margins: FixedMargins,
  { nResamples, seed }: { nResamples: number; seed?: number },
  progress: Progress,
): Promise<number> {
  if (margins.total > MOST_DEALT || nResamples === Infinity) {
    throw call.error(
      `a table is too large to enumerate, and random tables need a finite nResamples and a total ` +
        `of at most ${MOST_DEALT}; use chi2Contingency without a method`,
      LimitError,
    );
  }
  return progress.run(margins.simulate(nResamples, new Random(seed)));
}

/** Both methods draw the same random tables. Permutations are all tried if they are few enough. */
export async function resampledPvalue(
  call: Call,
  margins: FixedMargins,
  method: TableMethod,
  progress: Progress,
): Promise<number> {
  const permutations = Math.round(Math.exp(gammaln(margins.total + 1)));
  const isExact = isPermutation(method) && permutations <= method.nResamples;
  const exact = isExact ? await progress.run(margins.enumerate()) : undefined;
  return exact ?? simulatedPvalue(call, margins, method, progress);
}
