import { pairCount } from '../../../kernels/condensed.js';
import { formatBytes, formatCount } from '../../../kernels/errors.js';
import { BYTES } from '../../../kernels/storage.js';
import type { Call } from '../../core/call.js';
import { LimitError } from '../../core/errors.js';
import { checkFinite } from '../../core/finite.js';
import { holding } from '../../core/hold.js';
import { isTensor, type Input } from '../../core/input.js';
import { NDArray } from '../../core/ndarray.js';
import { Progress, type ProgressOptions } from '../../core/progress.js';
import { settings as limits } from '../../core/settings.js';
import { showShape } from '../../core/shape.js';
import { distanceMatrixFault, observationCount } from '../../distance/condensed.js';
import { metricName, type MetricSettings } from '../../distance/metrics.js';
import { Space } from '../../distance/space.js';
import { overflow } from '../large/errors.js';
import { isMatrixFree, mergeWithoutMatrix } from '../large/index.js';
import { fromCondensed, fromObservations } from '../merging/fill.js';
import { mergeAll, type LinkageMethod } from '../merging/index.js';
import type { DistanceMatrix } from '../merging/matrix.js';
import { checkOrderingSize, shortestOrder } from '../tree/shortest-order.js';
import { Tree } from '../tree/tree.js';

export interface ClusterSettings extends ProgressOptions, MetricSettings {
  readonly method: LinkageMethod;
  readonly optimalOrdering?: boolean;
}

const EUCLIDEAN_METHODS: readonly LinkageMethod[] = ['centroid', 'median', 'ward'];

/** A method that can do without the matrix does so above this size. */
const LARGE_MATRIX_BYTES = 500e6;
/** It then measures each pair several times, which for short rows is still the faster way. */
const SHORT_ROWS = { maxColumns: 8, minCount: 8192 };
/** The part of the progress that the distances count for. */
const DISTANCE_SHARE = 0.4;
/** The part of the progress that the tree counts for, if its leaves are then put in order. */
const TREE_SHARE = 0.2;

/** Where the distances come from. */
interface Source {
  /** The observations, if they were given. */
  readonly space?: Space;
  readonly bytesEach: number;
  fill(progress: Progress): Promise<DistanceMatrix>;
}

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

function isLarge(space: Space, matrixBytes: number): boolean {
  const { aRows, dims } = space.pairs(space.rows[0]);
  const manyShortRows = aRows >= SHORT_ROWS.minCount && dims <= SHORT_ROWS.maxColumns;
  return matrixBytes > LARGE_MATRIX_BYTES || manyShortRows;
}

async function buildTree(
  call: Call,
  n: number,
  source: Source,
  method: LinkageMethod,
  progress: Progress,
): Promise<Float64Array> {
  const { space } = source;
  const bytes = pairCount(n) * source.bytesEach;
  const fits = bytes <= limits.maxMatrixBytes;
  if (space && isMatrixFree(method) && (!fits || isLarge(space, bytes))) {
    return mergeWithoutMatrix(call, space, method, progress);
  }
  if (!fits) {
    throw call.error(
      `${method} linkage of ${formatCount(n)} observations needs a distance matrix of ` +
        `${formatBytes(bytes)}, above the limit of ${formatBytes(limits.maxMatrixBytes)}; ` +
        `the methods 'single', 'ward', 'centroid' and 'median' need none when given ` +
        `the observations, and configure({ maxMatrixBytes }) raises the limit`,
      LimitError,
    );
  }
  const share = space ? DISTANCE_SHARE : 0;
  const matrix = await source.fill(progress.part(0, share));
  return progress.part(share, 1).run(mergeAll(matrix, method));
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

  async function run(source: Source): Promise<NDArray<2>> {
    const share = optimalOrdering ? TREE_SHARE : 1;
    const Z = toLinkage(await buildTree(call, n, source, method, progress.part(0, share)));
    if (!Z.data.every(Number.isFinite)) {
      throw overflow(call);
    }
    await progress.report(share);
    if (!optimalOrdering) {
      return Z;
    }
    // The merges have overwritten the first matrix, if there was one.
    const { data } = await source.fill(progress.part(share, share));
    const ordering = shortestOrder(call, new Tree(call, Z), data);
    return toLinkage(await progress.part(share, 1).run(ordering));
  }

  if (input.shape.length === 1) {
    return holding(input, (held) =>
      run({ bytesEach: bytesEach(held), fill: () => fromCondensed(call, n, held) }),
    );
  }
  checkMetric(call, settings);
  warnIfSquareDistances(call, name, input);
  return Space.during(call, settings, [input], async (space) => {
    await checkFinite(call, name, space.observations[0]);
    return run({
      space,
      bytesEach: bytesEach(space.rows[0]),
      fill: (part) => fromObservations(call, space, part),
    });
  });
}
