import { Batch } from '#core/batch.js';
import { Call } from '#core/call.js';
import { evaluate, pathOf, publishHost } from '#core/evaluate.js';
import { toInput, toOptionalInput, type Input } from '#core/input.js';
import type { NDArray } from '#core/ndarray.js';
import { optionalArray, readOptions } from '#core/options.js';
import { Progress, progressSchema, type ProgressOptions } from '#core/progress.js';
import { toRows } from '#core/rearrange.js';
import { showShape, showShapes, type Shape } from '#core/shape.js';
import { reductionSchema, type ReductionOptions } from '#core/slicing.js';
import type { Axis, Data, Exactly, None, OptionOr, RankOf } from '#core/types.js';
import { withSecondArray } from '../../summary/arguments.js';
import { alternativeRule, type Alternative, type AlternativeOptions } from '../common/options.js';
import { studentPvalue } from '../common/pvalue.js';
import { toResult, type PerSlice, type TestResult } from '../common/result.js';
import { withTemporary } from '../common/stages.js';
import { pairedBatch } from './pairs.js';
import { correlatePairs, correlateSlices, type Correlations } from './rank-correlations.js';

export interface SpearmanrOptions extends ReductionOptions, AlternativeOptions, ProgressOptions {
  /** A second variable, or table of variables. It may also be the second argument. */
  b?: Data | null;
  /**
   * Where the observations run; 0 by default. Giving it together with `b` asks for a test of each
   * slice of `a` against the same slice of `b`, in place of a matrix.
   */
  axis?: Axis;
}

/** A value for each pair of slices, or else a matrix, which for two variables is a number. */
export type SpearmanrValue<A, B, Options> = [Exclude<B, null | undefined>] extends [never]
  ? number | NDArray<2>
  : OptionOr<Options, 'axis', 'absent'> extends infer Given
    ? Given extends 'absent'
      ? RankOf<A | B> extends 0 | 1
        ? PerSlice<A | B, Options>
        : number | NDArray<2>
      : PerSlice<A | B, Options>
    : never;

function toSpearmanResult(
  { rho, count }: Correlations,
  shape: Shape,
  alternative: Alternative,
): unknown {
  const pvalue = rho.map((r, i) => {
    const df = count[i] - 2;
    return df > 0 ? studentPvalue(r * Math.sqrt(df / ((1 - r) * (1 + r))), df, alternative) : NaN;
  });
  return toResult("Spearman's rank correlation", {
    statistic: publishHost({ data: rho, shape }),
    pvalue: publishHost({ data: pvalue, shape }),
  });
}

/** The columns of two vectors or matrices as one matrix. */
function joinColumns(call: Call, a: Input, b: Input): Input {
  const [length] = a.shape;
  if (length !== b.shape[0] || Math.max(a.shape.length, b.shape.length) > 2) {
    const named = Object.entries({ a, b }).map(([name, { shape }]) => ({ name, shape }));
    throw call.error(
      `${showShapes(named)} must be vectors or matrices with equally many rows, unless an axis is given`,
    );
  }
  const [left, right] = [a, b].map((x) => toRows(x, x.shape, x.shape.length === 2 ? [1] : []));
  const expr = left.concat(right);
  return evaluate(call, pathOf([a, b]), length, [{ expr, shape: [length, expr.cols] }])[0];
}

/**
 * Spearman's rank correlation, which is Pearson's correlation of the ranks, with a test of
 * independence by Student's t.
 *
 * Given two samples and an `axis`, it tests each pair of slices. Otherwise, as in SciPy, each column
 * of `a` and `b` is a variable, and more than two variables give matrices. With a mask or
 * `nanPolicy: 'omit'`, each pair of variables uses the observations that both have.
 *
 * @example
 * ```ts
 * const { statistic, pvalue } = await stats.spearmanr([1, 2, 3, 4, 5], [1, 3, 2, 5, 4]);
 * statistic; // 0.8
 * pvalue; // 0.1041
 * ```
 */
export function spearmanr<A extends Data, const O extends SpearmanrOptions = None>(
  a: A,
  options?: Exactly<O, SpearmanrOptions>,
): Promise<TestResult<SpearmanrValue<A, OptionOr<O, 'b', never>, O>>>;
export function spearmanr<
  A extends Data,
  B extends Data | null,
  const O extends Omit<SpearmanrOptions, 'b'> = None,
>(
  a: A,
  b: B,
  options?: Exactly<O, Omit<SpearmanrOptions, 'b'>>,
): Promise<TestResult<SpearmanrValue<A, B, O>>>;
export async function spearmanr(
  first: Data,
  second?: unknown,
  options?: unknown,
): Promise<unknown> {
  const call = new Call('spearmanr');
  const schema = reductionSchema();
  const given = readOptions(call, withSecondArray(call, 'b', second, options), {
    ...schema,
    ...progressSchema(),
    axis: schema.axis.or(undefined),
    b: optionalArray(),
    alternative: alternativeRule(),
  });
  const settings = { ...given, axis: given.axis === undefined ? 0 : given.axis };
  const progress = new Progress(given);
  const a = toInput(call, 'a', first);
  const b = toOptionalInput(call, 'b', given.b);

  async function testSlices(batch: Batch): Promise<unknown> {
    const correlations = await correlateSlices(batch);
    await progress.report(1);
    return toSpearmanResult(correlations, batch.shape, given.alternative);
  }

  async function testTable(table: Input): Promise<unknown> {
    const batch = new Batch(call, [{ arrays: { a: table } }], settings);
    if (table.shape.length !== 2 || batch.rows < 2) {
      throw call.error(
        `a must be a matrix of at least 2 variables unless b is given, but has shape ${showShape(table.shape)}`,
      );
    }
    if (settings.keepdims) {
      throw call.error('keepdims needs two samples and an axis');
    }
    const { rho, count } = await correlatePairs(batch, progress);
    await progress.report(1);
    return batch.rows === 2
      ? toSpearmanResult({ rho: rho.slice(1, 2), count: count.slice(1, 2) }, [], given.alternative)
      : toSpearmanResult({ rho, count }, [batch.rows, batch.rows], given.alternative);
  }

  if (!b) {
    return testTable(a);
  }
  if (given.axis !== undefined || Math.max(a.shape.length, b.shape.length) < 2) {
    return testSlices(pairedBatch(call, { a, b }, settings));
  }
  return withTemporary(pathOf([a, b]), () => joinColumns(call, a, b), testTable);
}
