import { Call } from '#core/call.js';
import type { NDArray } from '#core/ndarray.js';
import { boolean, readOptions } from '#core/options.js';
import { perRow } from '#core/per-row.js';
import { Progress, progressSchema, type ProgressOptions } from '#core/progress.js';
import { reductionSchema } from '#core/slicing.js';
import type { Data, Exactly, None, RankOf } from '#core/types.js';
import { toResult, wrapColumns, type PerSlice, type TestResult } from '../common/result.js';
import { resampledPvalue, tableMethodRule, twoWayCounts, type TableMethod } from './conditional.js';
import { lambdaRule, type DivergencePower } from './divergence.js';
import { testIndependence, type Independence } from './independence.js';
import { FixedMargins } from './margins.js';
import { readTables, type TableOptions, type Tables } from './tables.js';

export interface Chi2ContingencyOptions extends TableOptions, ProgressOptions {
  /** With one degree of freedom, move each count up to ½ towards its expectation (Yates). True by default. */
  correction?: boolean;
  /** The statistic, as in `powerDivergence`; Pearson's by default. */
  lambda?: DivergencePower;
  /** Takes the p-value of a two-way table from random ones with its totals. It needs `correction: false`. */
  method?: TableMethod | null;
}

export interface Chi2ContingencyResult<
  Value = number,
  Rank extends number = number,
> extends TestResult<Value> {
  /** The degrees of freedom, which all tables share; NaN with a `method`. */
  readonly dof: number;
  /** The frequencies under independence, in the shape of `observed`. */
  readonly expectedFreq: NDArray<Rank>;
}

async function resampledPvalues(
  tables: Tables,
  { statistic, expected }: Independence,
  method: TableMethod,
  progress: Progress,
): Promise<Float64Array> {
  const { call, rows } = tables.batch;
  const tableAt = twoWayCounts(call, 'observed', tables);
  const pvalues = new Float64Array(rows).fill(NaN);
  for (let row = 0; row < rows; row++) {
    const counts = [...tableAt(row)];
    const means = expected.subarray(row * counts.length);
    // With the totals fixed, Pearson's statistic is this sum less a constant.
    const score = (cells: readonly number[]): number =>
      cells.reduce((sum, count, cell) => sum + count ** 2 / means[cell], 0);
    const threshold = score(counts) * (1 - 1e-13);
    if (!Number.isNaN(statistic[row])) {
      const margins = new FixedMargins(
        counts,
        tables.shape[0],
        (cells) => score(cells) >= threshold,
      );
      const part = progress.part(row / rows, (row + 1) / rows);
      pvalues[row] = await resampledPvalue(call, margins, method, part);
    }
  }
  return pvalues;
}

/**
 * The chi-squared test of whether the variables of a contingency table are independent. The whole
 * array is one table, of any rank, unless `axis` names the axes that make one up.
 *
 * @example
 * ```ts
 * const { pvalue, expectedFreq } = await stats.chi2Contingency([[20, 10], [10, 20]]);
 * pvalue; // 0.0201
 * expectedFreq.get(0, 0); // 15
 * ```
 */
export async function chi2Contingency<
  X extends Data,
  const O extends Chi2ContingencyOptions = None,
>(
  observed: X,
  options?: Exactly<O, Chi2ContingencyOptions>,
): Promise<Chi2ContingencyResult<PerSlice<X, O, null>, RankOf<X>>> {
  const call = new Call('chi2Contingency');
  const { axis, keepdims } = reductionSchema(null);
  const settings = readOptions(call, options, {
    axis,
    keepdims,
    correction: boolean().or(true),
    lambda: lambdaRule(),
    method: tableMethodRule(),
    ...progressSchema(),
  });
  const { method, correction, lambda } = settings;
  if (method && (correction || (lambda !== 1 && lambda !== 'pearson' && lambda !== null))) {
    throw call.error("a method needs correction: false, and Pearson's statistic");
  }
  const progress = new Progress(settings);
  const tables = await readTables(call, 'observed', observed, settings);
  const { batch, shape, cells } = tables;
  const test = testIndependence(call, cells, shape, settings);
  const { statistic, expected } = test;
  const pvalue = method ? await resampledPvalues(tables, test, method, progress) : test.pvalue;
  await progress.report(1);
  return toResult('Chi-squared test of independence', {
    ...wrapColumns(batch, { statistic, pvalue }),
    dof: method ? NaN : test.dof,
    ...batch.compute({ expectedFreq: batch.mapped(perRow(expected, batch.samples[0].length)) }),
  });
}
