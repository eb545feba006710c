import { pairCount } from '#kernels/contracts/condensed.js';
import { Call } from '#core/call.js';
import { publish, type PublicArray } from '#core/evaluate.js';
import { isTensor, toInput, type Input } from '#core/input.js';
import { onPath } from '#core/kernel.js';
import type { NDArray } from '#core/ndarray.js';
import { readOptions } from '#core/options.js';
import { joinShapes, showShape, type Shape } from '#core/shape.js';
import type { ArraysIn, ByPath, Data, Exactly, None, RankOf, Together } from '#core/types.js';
import { leadingShape, rowCount } from '../linalg/stack.js';
import { checkSameColumns } from './arguments.js';
import { derivativeOf, refuseGradient } from './gradient.js';
import { metricSchema, type MetricOptions, type MetricSettings } from './metrics.js';
import { Space, tensorsAmong } from './space.js';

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

function measure(
  call: Call,
  settings: MetricSettings,
  sets: readonly Input[],
  shape: Shape,
): PublicArray {
  const derivative = derivativeOf(settings);
  return Space.within(call, settings, sets, (space) => {
    const [a, b] = [space.rows[0], space.rows.at(1)];
    const result = onPath(space.path, space.distances(space.pairs(a, b), a, b, shape, derivative));
    return isTensor(result) && !derivative
      ? refuseGradient(call, tensorsAmong(sets, settings), result)
      : publish(result);
  });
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
  const call = new Call('pdist', { differentiable: true });
  const settings = readOptions(call, options, metricSchema());
  const input = toMatrices(call, 'X', X);
  return measure(call, settings, [input], [...leadingShape(input), pairCount(rowCount(input))]);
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
): ByPath<ArraysIn<Together<A, B>, O>, NDArray<RankOf<A | B>>>;
export function cdist(XA: Data, XB: Data, options?: MetricOptions): unknown {
  const call = new Call('cdist', { differentiable: true });
  const settings = readOptions(call, options, metricSchema());
  const inputs = [toMatrices(call, 'XA', XA), toMatrices(call, 'XB', XB)];
  checkSameColumns(call, { XA: inputs[0], XB: inputs[1] });
  const leading = joinShapes(inputs.map(leadingShape));
  if (!leading) {
    const [a, b] = inputs.map(({ shape }) => showShape(shape));
    throw call.error(`the leading axes of XA ${a} and XB ${b} do not broadcast`);
  }
  return measure(call, settings, inputs, [...leading, ...inputs.map(rowCount)]);
}
