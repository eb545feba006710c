import { BYTES } from '#kernels/storage.js';
import type { Call } from '#core/call.js';
import { checkFinite } from '#core/finite.js';
import { holding } from '#core/hold.js';
import { isTensor, type Input } from '#core/input.js';
import { NDArray } from '#core/ndarray.js';
import { Progress, type ProgressOptions } from '#core/progress.js';
import { showShape } from '#core/shape.js';
import { distanceMatrixFault, observationCount } from '../../distance/condensed.js';
import { metricName, type MetricSettings } from '../../distance/metrics.js';
import { warnIfSquaresVanish } from '../../distance/ranges.js';
import { Space } from '../../distance/space.js';
import { overflow } from '../large/errors.js';
import { fromCondensed, fromObservations } from '../merging/fill.js';
import type { LinkageMethod } from '../merging/index.js';
import { checkOrderingSize, shortestOrder } from '../tree/shortest-order.js';
import { Tree } from '../tree/tree.js';
import { buildTree, type Source } from './strategy.js';

export interface ClusterSettings extends ProgressOptions, MetricSettings {
  readonly method: LinkageMethod;
  readonly optimalOrdering?: boolean;
}

const EUCLIDEAN_METHODS: readonly LinkageMethod[] = ['centroid', 'median', 'ward'];

/** The part of the progress that the tree counts for, if its leaves are then put in order. */
const TREE_SHARE = 0.2;

function countObservations(call: Call, name: string, { shape }: Input): number {
  if (shape.length !== 1 && shape.length !== 2) {
    throw call.error(
      `${name} must be a condensed distance vector or a matrix of observations, ` +
        `but has shape ${showShape(shape)}`,
    );
  }
  const n = shape.length === 1 ? observationCount(call, name, shape[0]) : shape[0];
  if (n < 2) {
    throw call.error(
      `${name} must describe at least two observations, but has shape ${showShape(shape)}`,
    );
  }
  return n;
}

function checkMetric(call: Call, settings: ClusterSettings): void {
  const { method } = settings;
  const metric = metricName(settings.metric);
  if (metric !== 'euclidean' && EUCLIDEAN_METHODS.includes(method)) {
    const given = metric ? `'${metric}'` : 'a function';
    throw call.error(`method '${method}' needs the metric 'euclidean', but metric is ${given}`);
  }
}

function warnIfSquareDistances(call: Call, name: string, input: Input): void {
  const [n, cols] = input.shape;
  if (
    !isTensor(input) &&
    n === cols &&
    !distanceMatrixFault(input.data, n, 1e-8) &&
    input.data.every((value) => value >= 0)
  ) {
    call.warn(
      `${name} looks like a square distance matrix, but is read as observations; ` +
        `squareform(${name}) condenses it`,
    );
  }
}

function bytesEach(input: Input): number {
  return BYTES[isTensor(input) ? 'float32' : 'float64'];
}

/** The linkage matrix of observations or of condensed distances, which errors call `name`. */
export async function cluster(
  call: Call,
  name: string,
  input: Input,
  settings: ClusterSettings,
): Promise<NDArray<2>> {
  const { method, optimalOrdering } = settings;
  const n = countObservations(call, name, input);
  if (optimalOrdering) {
    checkOrderingSize(call, n);
  }
  const progress = new Progress(settings);
  const toLinkage = (rows: Float64Array): NDArray<2> => new NDArray(rows, [n - 1, 4] as const);

  async function run(data: Input, source: Source): Promise<NDArray<2>> {
    const share = optimalOrdering ? TREE_SHARE : 1;
    const Z = toLinkage(await buildTree(call, n, source, method, progress.part(0, share)));
    if (!Z.data.every(Number.isFinite)) {
      throw overflow(call);
    }
    if (EUCLIDEAN_METHODS.includes(method)) {
      await warnIfSquaresVanish(call, data, Z.get(n - 2, 2));
    }
    await progress.report(share);
    if (!optimalOrdering) {
      return Z;
    }
    // The merges have overwritten the first matrix, if there was one.
    const matrix = await source.fill(progress.part(share, share));
    const ordering = shortestOrder(call, new Tree(call, Z), matrix.data);
    return toLinkage(await progress.part(share, 1).run(ordering));
  }

  if (input.shape.length === 1) {
    return holding(input, (held) =>
      run(held, {
        condensed: held,
        bytesEach: bytesEach(held),
        fill: () => fromCondensed(call, n, held),
      }),
    );
  }
  checkMetric(call, settings);
  warnIfSquareDistances(call, name, input);
  return Space.during(call, settings, [input], async (space) => {
    await checkFinite(call, name, space.observations[0]);
    return run(space.observations[0], {
      space,
      isEuclidean: metricName(settings.metric) === 'euclidean',
      bytesEach: bytesEach(space.rows[0]),
      fill: (part) => fromObservations(call, space, part),
    });
  });
}
