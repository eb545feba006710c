import { pairCount } from '../../kernels/condensed.js';
import { Call } from '../core/call.js';
import { publish } from '../core/evaluate.js';
import { toInput, type Input } from '../core/input.js';
import { onPath } from '../core/kernel.js';
import type { NDArray } from '../core/ndarray.js';
import { readOptions } from '../core/options.js';
import { joinShapes, showShape } from '../core/shape.js';
import type { ArraysIn, ByPath, Data, Exactly, None, RankOf } from '../core/types.js';
import { checkSameColumns } from './arguments.js';
import { metricSchema, type MetricOptions } from './metrics.js';
import { Space } from './space.js';
import { leadingShape } from './stacks.js';

/** Where the types do not tell the rank, any `NDArray`. */
type Condensed<Rank> = Rank extends 2 | 3 | 4 | 5 | 6
  ? NDArray<[0, 0, 1, 2, 3, 4, 5][Rank]>
  : NDArray;

function toMatrices(call: Call, name: string, value: unknown): Input {
  const input = toInput(call, name, value);
  if (input.shape.length < 2) {
    throw call.error(
      `${name} must be a matrix with one observation to a row, or a stack of such matrices, ` +
        `but has shape ${showShape(input.shape)}`,
    );
  }
  return input;
}

/**
 * The distances between all pairs of rows, as a condensed vector: (0, 1), (0, 2), …, (1, 2), ….
 * A stack of matrices `[…, n, d]` gives a stack of such vectors.
 *
 * @example
 * ```ts
 * distance.pdist([[0, 0], [3, 4], [6, 8]]); // [5, 10, 5]
 * distance.pdist([[0, 0], [3, 4]], { metric: 'minkowski', p: 1, w: [2, 1] }); // [10]
 * ```
 */
export function pdist<A extends Data, const O extends MetricOptions = None>(
  X: A,
  options?: Exactly<O, MetricOptions>,
): ByPath<ArraysIn<A, O>, Condensed<RankOf<A>>>;
export function pdist(X: Data, options?: MetricOptions): unknown {
  const call = new Call('pdist');
  const settings = readOptions(call, options, metricSchema());
  const input = toMatrices(call, 'X', X);
  return Space.within(call, settings, [input], (space) => {
    const [rows] = space.rows;
    const pairs = space.pairs(rows);
    const shape = [...leadingShape(input), pairCount(pairs.aRows)];
    return publish(onPath(space.path, space.distances(pairs, rows, rows, shape)));
  });
}

/**
 * The distance from each row of `XA` to each row of `XB`, as a matrix. Stacks of matrices
 * `[…, n, d]` and `[…, m, d]` are broadcast along their leading axes, and give `[…, n, m]`.
 *
 * @example
 * ```ts
 * distance.cdist([[0, 0]], [[3, 4], [1, 1]], { metric: 'cityblock' }); // [[7, 2]]
 * distance.cdist([[1, 5]], [[3, 4]], { metric: (u, v) => Math.abs(u[0] - v[0]) }); // [[2]]
 * ```
 */
export function cdist<A extends Data, B extends Data, const O extends MetricOptions = None>(
  XA: A,
  XB: B,
  options?: Exactly<O, MetricOptions>,
): ByPath<ArraysIn<A | B, O>, NDArray<RankOf<A | B>>>;
export function cdist(XA: Data, XB: Data, options?: MetricOptions): unknown {
  const call = new Call('cdist');
  const settings = readOptions(call, options, metricSchema());
  const inputs = [toMatrices(call, 'XA', XA), toMatrices(call, 'XB', XB)];
  checkSameColumns(call, { XA: inputs[0], XB: inputs[1] });
  const leading = joinShapes(inputs.map(leadingShape));
  if (!leading) {
    const [a, b] = inputs.map(({ shape }) => showShape(shape));
    throw call.error(`the leading axes of XA ${a} and XB ${b} do not broadcast`);
  }
  return Space.within(call, settings, inputs, (space) => {
    const [a, b] = space.rows;
    const pairs = space.pairs(a, b);
    const shape = [...leading, pairs.aRows, pairs.bRows];
    return publish(onPath(space.path, space.distances(pairs, a, b, shape)));
  });
}
