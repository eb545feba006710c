// Ranks within each subject of a repeated-measures design.
import { lift, type Expr } from '#kernels/formula/expr.js';
import { Batch } from '#core/batch.js';
import type { Input } from '#core/input.js';
import { allFinished } from '#core/read.js';
import { Midranks } from '../../summary/formulas/ranks.js';
import { store, withTemporary } from '../common/stages.js';
import { exactSum, readTotals, type Totals } from './totals.js';

/** A table of subjects and treatments for each slice, flattened into its row. */
export interface Tables {
  /** NaN at the entries that do not count, which drops their subjects. */
  readonly values: Expr;
  readonly subjects: number;
  readonly treatments: number;
  /** Whether the entries of one subject are adjacent. */
  readonly bySubject: boolean;
  /** Whether the values are ranks already. */
  readonly ranked: boolean;
}

export interface TreatmentRanks {
  /** For each slice, how many subjects count; NaN if a NaN propagates. */
  readonly subjects: Float64Array;
  /** For each slice and treatment, the sum of the ranks. */
  readonly sums: Float64Array;
  /** For each slice and treatment, the sum of the squared distances from the middle rank. */
  readonly spreads: Float64Array;
}

/** The ranks as an array `[slices, …, …]`, NaN throughout a subject that lacks a value. */
function rankTables(batch: Batch, tables: Tables): Input {
  const { subjects, treatments, bySubject, ranked } = tables;
  const shape = [batch.rows, ...(bySubject ? [subjects, treatments] : [treatments, subjects])];
  const values = store(batch, { expr: tables.values, shape });
  const axis = bySubject ? 2 : 1;
  const within = new Batch(batch.call, [{ arrays: { values } }], { axis, nanPolicy: 'propagate' });
  const [subject] = within.samples;
  const ranks = ranked ? subject.values : new Midranks(subject).of(subject.values);
  return store(within, within.mapped(ranks));
}

export async function readTreatmentRanks(batch: Batch, tables: Tables): Promise<TreatmentRanks> {
  const { treatments, bySubject } = tables;
  function read(ranks: Input): Promise<[Totals<'zero'>, Totals<'counts' | 'sums' | 'spreads'>]> {
    const axis = bySubject ? 1 : 2;
    const across = new Batch(batch.call, [{ arrays: { ranks } }], { axis, nanPolicy: 'omit' });
    const [treatment] = across.samples;
    return allFinished([
      // This read makes the batch's checks, and is NaN for the slices whose NaN propagates.
      batch.read({ zero: lift(0) }),
      readTotals(across, {
        counts: treatment.count,
        sums: exactSum(treatment, treatment.values, treatments),
        spreads: treatment.sum(treatment.values.sub((treatments + 1) / 2).square()),
      }),
    ]);
  }
  const [{ zero }, { counts, sums, spreads }] = await withTemporary(
    batch.path,
    () => rankTables(batch, tables),
    read,
  );
  return { subjects: zero.map((base, row) => base + counts[row * treatments]), sums, spreads };
}
