import { Batch } from '#core/batch.js';
import { Call } from '#core/call.js';
import { oneOf, optionalArray, readOptions } from '#core/options.js';
import { reductionSchema, type NanPolicy, type ReductionOptions } from '#core/slicing.js';
import { weightsIfAny } from '#core/statistic.js';
import type { Data, Exactly, None } from '#core/types.js';
import { chdtr, chdtrc, ndtr, ndtri, stdtr } from '../../../special/scalar/index.js';
import { toResult, wrapColumns, type PerSlice, type TestResult } from '../common/result.js';
import { checkPvalues } from './adjust.js';
import { withoutTensors } from './host-arrays.js';

export type CombineMethod = 'fisher' | 'pearson' | 'tippett' | 'stouffer' | 'mudholkar_george';

export interface CombinePvaluesOptions extends ReductionOptions {
  /** `'fisher'` by default. */
  method?: CombineMethod;
  /** For `'stouffer'` only; broadcast against the p-values. */
  weights?: Data;
  /** `'omit'` by default: a test that gave NaN is not counted. */
  nanPolicy?: NanPolicy;
}

interface Combination {
  /** What one p-value adds to the statistic. Without it the statistic is the least p-value. */
  readonly term?: (p: number) => number;
  readonly pvalue: (statistic: number, count: number) => number;
}

const COMBINATIONS: Record<CombineMethod, Combination> = {
  fisher: { term: (p) => -2 * Math.log(p), pvalue: (sum, n) => chdtrc(2 * n, sum) },
  pearson: { term: (p) => 2 * Math.log1p(-p), pvalue: (sum, n) => chdtr(2 * n, -sum) },
  tippett: { pvalue: (least, n) => -Math.expm1(n * Math.log1p(-least)) },
  stouffer: { term: (p) => -ndtri(p), pvalue: (z) => ndtr(-z) },
  mudholkar_george: {
    term: (p) => Math.log1p(-p) - Math.log(p),
    pvalue(sum, n) {
      // Student's distribution with the variance and kurtosis of a sum of logistic variates.
      const df = 5 * n + 4;
      return stdtr(df, (-sum / Math.PI) * Math.sqrt((3 * df) / (n * (df - 2))));
    },
  },
};

function combineSlices(batch: Batch, method: CombineMethod): Record<string, Float64Array> {
  const [sample] = batch.samples;
  const [weights] = batch.companions[0];
  const { term, pvalue } = COMBINATIONS[method];
  // Weights of unit length keep Stouffer's sum a standard normal variate.
  const relative = weights ? weights.div(sample.max(weights.abs())) : sample.fill(0, 1);
  const factors = method === 'stouffer' ? relative.div(sample.sum(relative.square()).sqrt()) : 1;
  const { p, factor, count, least } = batch.readNow({
    p: sample.values,
    factor: sample.fill(0, factors),
    count: sample.count,
    least: sample.min(),
  });
  const statistic = count.map((n, row) => {
    if (!(n > 0) || !term) {
      return n > 0 ? least[row] : NaN;
    }
    let sum = 0;
    for (let at = row * sample.length; at < (row + 1) * sample.length; at++) {
      sum += factor[at] === 0 ? 0 : factor[at] * term(p[at]);
    }
    return sum;
  });
  if (count.includes(0)) {
    batch.call.warn('a slice has no p-values, so its result is NaN');
  }
  return { statistic, pvalue: statistic.map((value, row) => pvalue(value, count[row])) };
}

/**
 * One p-value from independent tests of the same hypothesis. The statistic is `-2 Σ log p` for
 * `'fisher'`, `2 Σ log(1 - p)` for `'pearson'`, `Σ log((1 - p) / p)` for `'mudholkar_george'`, the least
 * `p` for `'tippett'`, and `Σ w Φ⁻¹(1 - p) / √Σ w²` for `'stouffer'`.
 *
 * @example
 * ```ts
 * const result = await stats.combinePvalues([0.1, 0.3, 0.02]);
 * result.pvalue; // 0.02156
 * ```
 */
export async function combinePvalues<P extends Data, const O extends CombinePvaluesOptions = None>(
  pvalues: P,
  options?: Exactly<O, CombinePvaluesOptions>,
): Promise<TestResult<PerSlice<P, O>>> {
  const call = new Call('combinePvalues');
  const schema = reductionSchema();
  const { method, weights, mask, ...settings } = readOptions(call, options, {
    ...schema,
    nanPolicy: schema.nanPolicy.or('omit'),
    method: oneOf(Object.keys(COMBINATIONS) as CombineMethod[]).or('fisher'),
    weights: optionalArray(),
  });
  if (method !== 'stouffer' && weights !== undefined && weights !== null) {
    throw call.error(`weights need method 'stouffer', but method is '${method}'`);
  }
  return withoutTensors(call, { pvalues, weights, mask }, (host) => {
    const arrays = { pvalues: host.pvalues, ...weightsIfAny(host.weights) };
    const batch = new Batch(call, [{ arrays, mask: host.mask }], settings);
    checkPvalues(batch, 'pvalues');
    return toResult(
      `Combined p-values (${method})`,
      wrapColumns(batch, combineSlices(batch, method)),
    );
  });
}
