import { pairCount } from '../../kernels/condensed.js';
import { pairwiseKernel } from '../../kernels/pairwise/kernel.js';
import { Call } from '../core/call.js';
import { publish } from '../core/evaluate.js';
import { applyKernel, tidyFor } from '../core/kernel.js';
import type { NDArray } from '../core/ndarray.js';
import { readOptions } from '../core/options.js';
import type { ByPath, Data } from '../core/types.js';
import { metricRule, type MetricOptions } from './metrics.js';
import { Space, toObservations } from './space.js';

/**
 * The distances between all pairs of rows, as a condensed vector: (0, 1), (0, 2), …, (1, 2), ….
 *
 * @example
 * ```ts
 * distance.pdist([[0, 0], [3, 4], [6, 8]]); // [5, 10, 5]
 * ```
 */
export function pdist<A extends Data>(X: A, options?: MetricOptions): ByPath<A, NDArray<1>>;
export function pdist(X: Data, options?: MetricOptions): unknown {
  const call = new Call('pdist');
  const space = new Space(call, readOptions(call, options, { metric: metricRule() }).metric);
  const input = toObservations(call, 'X', X);
  return tidyFor([input], () => {
    const rows = space.prepare(input);
    return publish(
      applyKernel(call, pairwiseKernel, space.job(rows), [rows, rows], [pairCount(rows.shape[0])]),
    );
  });
}

/**
 * The distance from each row of `XA` to each row of `XB`, as a matrix.
 *
 * @example
 * ```ts
 * distance.cdist([[0, 0]], [[3, 4], [1, 1]], { metric: 'cityblock' }); // [[7, 2]]
 * ```
 */
export function cdist<A extends Data, B extends Data>(
  XA: A,
  XB: B,
  options?: MetricOptions,
): ByPath<A | B, NDArray<2>>;
export function cdist(XA: Data, XB: Data, options?: MetricOptions): unknown {
  const call = new Call('cdist');
  const space = new Space(call, readOptions(call, options, { metric: metricRule() }).metric);
  const inputs = [toObservations(call, 'XA', XA), toObservations(call, 'XB', XB)];
  const [[aRows, aCols], [bRows, bCols]] = inputs.map(({ shape }) => shape);
  if (aCols !== bCols) {
    throw call.error(
      `XA and XB must have the same number of columns, but have ${aCols} and ${bCols}`,
    );
  }
  return tidyFor(inputs, () => {
    const [a, b] = inputs.map((input) => space.prepare(input));
    return publish(applyKernel(call, pairwiseKernel, space.job(a, b), [a, b], [aRows, bRows]));
  });
}
