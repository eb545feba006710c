// Rank statistics are sums of whole numbers and halves, and exact tests need every digit of them.
import { Expr, type Term } from '#kernels/formula/expr.js';
import type { Batch } from '#core/batch.js';
import { concatAll } from '#core/columns.js';
import type { Sample } from '#core/sample.js';

/** Whole numbers up to this are exact. */
const CAPACITY = { host: 2 ** 53, tensor: 2 ** 24 };

/** Each slice's sum of multiples of ½ from 0 to `bound`, to be taken without rounding. */
export interface ExactSum {
  readonly terms: Expr;
  readonly bound: number;
}

export function exactSum(sample: Sample, terms: Term, bound: number): ExactSum {
  return { terms: sample.fill(0, terms), bound };
}

/** A base so small that the sum of one digit of each term is exact. */
function baseFor(batch: Batch, { terms }: ExactSum): number {
  return 2 ** Math.max(1, Math.floor(Math.log2(CAPACITY[batch.path] / Math.max(terms.cols, 1))));
}

/** The sum of each digit of the doubled terms, the least significant first. */
function sumDigits({ terms, bound }: ExactSum, base: number): Expr {
  const sums: Expr[] = [];
  let rest = terms.mul(2);
  for (let reach = 2 * bound; reach > base; reach /= base) {
    const higher = rest.mul(1 / base).floor();
    sums.push(rest.sub(higher.mul(base)).sum());
    rest = higher;
  }
  return concatAll([...sums, rest.sum()]);
}

function joinDigits(sums: Float64Array, rows: number, base: number): Float64Array {
  const digits = sums.length / rows;
  const totals = new Float64Array(rows);
  for (let row = 0; row < rows; row++) {
    for (let digit = digits - 1; digit >= 0; digit--) {
      totals[row] = totals[row] * base + sums[row * digits + digit] / 2;
    }
  }
  return totals;
}

/** As `batch.read`, for expressions and exact sums alike. */
export async function readTotals<Key extends string>(
  batch: Batch,
  wanted: Record<Key, Expr | ExactSum>,
): Promise<Totals<Key>> {
  const entries = Object.entries<Expr | ExactSum>(wanted);
  const exprs = entries.map(([key, item]): [string, Expr] => [
    key,
    item instanceof Expr ? item : sumDigits(item, baseFor(batch, item)),
  ]);
  const totals = await batch.read(Object.fromEntries(exprs));
  for (const [key, item] of entries) {
    if (!(item instanceof Expr)) {
      totals[key] = joinDigits(totals[key], batch.rows, baseFor(batch, item));
    }
  }
  return totals as Totals<Key>;
}

/** A value for each slice, under each key. */
export type Totals<Key extends string> = Record<Key, Float64Array>;

export type GroupTotals<Key extends string, GroupKey extends string> = [
  whole: Totals<Key>,
  groups: Totals<GroupKey>[],
];

/** As `readTotals`, with the same totals for each of several groups beside those of the whole. */
export async function readGroupTotals<Key extends string, GroupKey extends string>(
  batch: Batch,
  whole: Record<Key, Expr | ExactSum>,
  groups: readonly Record<GroupKey, Expr | ExactSum>[],
): Promise<GroupTotals<Key, GroupKey>> {
  const wanted: Record<string, Expr | ExactSum> = { ...whole };
  for (const [i, group] of groups.entries()) {
    for (const key in group) {
      wanted[`${key} ${i}`] = group[key];
    }
  }
  const totals = await readTotals(batch, wanted);
  const byGroup = groups.map((group, i) =>
    Object.fromEntries(Object.keys(group).map((key) => [key, totals[`${key} ${i}`]])),
  );
  return [totals, byGroup as Totals<GroupKey>[]];
}
