// Chooses between clustering with a distance matrix and without one.
import { clone, type Tensor } from '@tensorflow/tfjs-core';
import { pairCount } from '#kernels/contracts/condensed.js';
import { formatBytes, formatCount } from '#kernels/errors.js';
import { isGpuActive } from '#kernels/ops/register.js';
import type { Call } from '#core/call.js';
import { LimitError } from '#core/errors.js';
import { isOnGpu } from '#core/evaluate.js';
import { isTensor, type Input } from '#core/input.js';
import type { Progress } from '#core/progress.js';
import { settings as limits } from '#core/settings.js';
import type { Space } from '../../distance/space.js';
import { isMatrixFree, mergeWithoutMatrix, type MatrixFreeMethod } from '../large/index.js';
import { mergeAll, type LinkageMethod } from '../merging/index.js';
import type { DistanceMatrix } from '../merging/matrix.js';
import { isReducible, mergeOnDevice } from './on-device.js';

/** A method that can do without the matrix does so above this size. */
const LARGE_MATRIX_BYTES = 500e6;
/** It then measures each pair several times, which for short rows is still the faster way. */
const SHORT_ROWS = { maxColumns: 8, minCount: 8192 };
/** From this many Euclidean observations on, it is worth a try for rows up to these lengths. */
const TRIAL = { minCount: 2048, maxColumns: { single: 64, ward: 8, centroid: 48, median: 48 } };
/** A GPU keeps the matrix from this many observations on, if it can compute that much in one go. */
const ON_DEVICE = { minCount: 1024, maxPairs: 2 ** 26, maxWork: 2 ** 35 };
/** The part of the progress that the distances count for. */
const DISTANCE_SHARE = 0.4;

/** Where the distances come from. */
export interface Source {
  /** The observations, if they were given. */
  readonly space?: Space;
  /** The distances, if they were given. */
  readonly condensed?: Input;
  readonly isEuclidean?: boolean;
  readonly bytesEach: number;
  fill(progress: Progress): Promise<DistanceMatrix>;
}

function hasManyShortRows(space: Space): boolean {
  const { aRows, dims } = space.pairs(space.rows[0]);
  return aRows >= SHORT_ROWS.minCount && dims <= SHORT_ROWS.maxColumns;
}

function isWorthATrial(space: Space, method: MatrixFreeMethod): boolean {
  const { aRows, dims } = space.pairs(space.rows[0]);
  // A GPU would have to send the whole matrix for the methods that cannot shrink it there.
  const suitsCount = isOnGpu(space.path)
    ? !isReducible(method) && aRows >= ON_DEVICE.minCount
    : aRows >= TRIAL.minCount;
  return suitsCount && dims <= TRIAL.maxColumns[method];
}

/** Whether two merges are equally high to within rounding, as they are all over a grid of values. */
function hasTiedHeights(Z: Float64Array): boolean {
  const heights = Z.filter((_, at) => at % 4 === 2).sort();
  return heights.some((height, i) => height - heights[i - 1] <= 1e-13 * height);
}

/** The whole matrix as a new tensor, if a GPU should keep it. */
function matrixOnDevice(n: number, { space, condensed }: Source): Tensor | undefined {
  const given = space?.rows[0] ?? condensed;
  if (!isTensor(given) || !isGpuActive() || n < ON_DEVICE.minCount) {
    return undefined;
  }
  if (!space) {
    return clone(given);
  }
  const pairs = space.pairs(given);
  const fits = pairCount(n) <= Math.min(ON_DEVICE.maxPairs, ON_DEVICE.maxWork / pairs.dims);
  return fits ? (space.distances(pairs, given) as Tensor) : undefined;
}

/** The tree, unless the method or the device rules out a matrix that stays there. */
async function tryOnDevice(
  call: Call,
  n: number,
  source: Source,
  method: LinkageMethod,
  progress: Progress,
): Promise<Float64Array | undefined> {
  if (!isReducible(method)) {
    return undefined;
  }
  try {
    const distances = matrixOnDevice(n, source);
    return distances && (await mergeOnDevice(call, n, distances, method, progress));
  } catch (error) {
    if (error instanceof LimitError) {
      return undefined;
    }
    throw error;
  }
}

/** The rows of the linkage matrix of `n` observations. */
export async function buildTree(
  call: Call,
  n: number,
  source: Source,
  method: LinkageMethod,
  progress: Progress,
): Promise<Float64Array> {
  const { space } = source;
  const bytes = pairCount(n) * source.bytesEach;
  let rest = progress;
  if (space && isMatrixFree(method)) {
    const isLarge = bytes > Math.min(LARGE_MATRIX_BYTES, limits.maxMatrixBytes);
    // On a GPU, each of the many batches of queries is a round trip that costs more than its work.
    const onCpu = !isOnGpu(space.path);
    if (isLarge || (onCpu && hasManyShortRows(space))) {
      return mergeWithoutMatrix(call, space, method, progress);
    }
    if (source.isEuclidean && isWorthATrial(space, method)) {
      const Z = await mergeWithoutMatrix(call, space, method, progress.part(0, 0.5));
      // Only the matrix settles ties as SciPy does. In float32, rounding makes and breaks them anyway.
      if (space.path === 'tensor' || !hasTiedHeights(Z)) {
        return Z;
      }
      rest = progress.part(0.5, 1);
    }
  }
  if (bytes > limits.maxMatrixBytes) {
    throw call.error(
      `${method} linkage of ${formatCount(n)} observations needs a distance matrix of ` +
        `${formatBytes(bytes)}, above the limit of ${formatBytes(limits.maxMatrixBytes)}; ` +
        `the methods 'single', 'ward', 'centroid' and 'median' need none when given ` +
        `the observations, and configure({ maxMatrixBytes }) raises the limit`,
      LimitError,
    );
  }
  const fromDevice = await tryOnDevice(call, n, source, method, rest);
  if (fromDevice) {
    return fromDevice;
  }
  const share = space ? DISTANCE_SHARE : 0;
  const matrix = await source.fill(rest.part(0, share));
  const Z = await rest.part(share, 1).run(mergeAll(matrix, method));
  matrix.triangle?.release();
  return Z;
}
