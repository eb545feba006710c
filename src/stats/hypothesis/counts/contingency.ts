import { Call } from '../../../core/call.js';
import type { NDArray } from '../../../core/ndarray.js';
import { boolean, readOptions } from '../../../core/options.js';
import { perRow } from '../../../core/per-row.js';
import { reductionSchema } from '../../../core/slicing.js';
import type { Data, Exactly, None, RankOf } from '../../../core/types.js';
import { toResult, wrapColumns, type PerSlice, type TestResult } from '../common/result.js';
import { lambdaRule, type DivergencePower } from './divergence.js';
import { testIndependence } from './independence.js';
import { readTables, type TableOptions } from './tables.js';

export interface Chi2ContingencyOptions extends TableOptions {
  /** With one degree of freedom, move each count up to ½ towards its expectation (Yates). True by default. */
  correction?: boolean;
  /** The statistic, as in `powerDivergence`; Pearson's by default. */
  lambda?: DivergencePower;
}

export interface Chi2ContingencyResult<
  Value = number,
  Rank extends number = number,
> extends TestResult<Value> {
  /** The degrees of freedom, which all tables share. */
  readonly dof: number;
  /** The frequencies under independence, in the shape of `observed`. */
  readonly expectedFreq: NDArray<Rank>;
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
  });
  const { batch, shape, cells } = await readTables(call, 'observed', observed, settings);
  const { statistic, pvalue, dof, expected } = testIndependence(call, cells, shape, settings);
  return toResult('Chi-squared test of independence', {
    ...wrapColumns(batch, { statistic, pvalue }),
    dof,
    ...batch.compute({ expectedFreq: batch.mapped(perRow(expected, batch.samples[0].length)) }),
  });
}
