import type { RowProgram } from '#kernels/contracts/rows.js';
import { takeShortcuts, type IsWorthwhile } from '#kernels/contracts/shortcuts.js';
import type { CpuKernel } from './engine.js';

/** Shorter rows are sorted faster than they are sampled. */
const MIN_LENGTH = 2 ** 14;
/** A row must have this many entries for each that is looked up. */
const ENTRIES_TO_A_LOOKUP = { select: 1024, tally: 16 };

const isWorthwhile: IsWorthwhile = (op, length, lookups) =>
  length >= Math.max(MIN_LENGTH, lookups * ENTRIES_TO_A_LOOKUP[op]);

/** Has an engine run each program with every shortcut that applies. */
export function takingShortcuts(run: CpuKernel<RowProgram>): CpuKernel<RowProgram> {
  return (program, inputs, precision) =>
    run(...takeShortcuts(program, inputs, isWorthwhile), precision);
}
