// Chooses between clustering with a distance matrix and without one.
import { pairCount } from '#kernels/contracts/condensed.js';
import { formatBytes, formatCount } from '#kernels/errors.js';
import { isGpuActive } from '#kernels/ops/register.js';
import type { Call } from '#core/call.js';
import { LimitError } from '#core/errors.js';
import type { Progress } from '#core/progress.js';
import { settings as limits } from '#core/settings.js';
import type { Space } from '../../distance/space.js';
import { isMatrixFree, mergeWithoutMatrix, type MatrixFreeMethod } from '../large/index.js';
import { mergeAll, type LinkageMethod } from '../merging/index.js';
import type { DistanceMatrix } from '../merging/matrix.js';

/** A method that can do without the matrix does so above this size. */
const LARGE_MATRIX_BYTES = 500e6;
/** It then measures each pair several times, which for short rows is still the faster way. */
const SHORT_ROWS = { maxColumns: 8, minCount: 8192 };
/** From this many Euclidean observations on, it is worth a try for rows up to these lengths. */
const TRIAL = { minCount: 2048, maxColumns: { single: 64, ward: 8, centroid: 48, median: 48 } };
/** The part of the progress that the distances count for. */
const DISTANCE_SHARE = 0.4;

/** Where the distances come from. */
export interface Source {
  /** The observations, if they were given. */
  readonly space?: Space;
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
  return aRows >= TRIAL.minCount && dims <= TRIAL.maxColumns[method];
}

/** Whether two merges are equally high to within rounding, as they are all over a grid of values. */
function hasTiedHeights(Z: Float64Array): boolean {
  const heights = Z.filter((_, at) => at % 4 === 2).sort();
  return heights.some((height, i) => height - heights[i - 1] <= 1e-13 * height);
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
    const onCpu = space.path === 'host' || !isGpuActive();
    if (isLarge || (onCpu && hasManyShortRows(space))) {
      return mergeWithoutMatrix(call, space, method, progress);
    }
    if (onCpu && source.isEuclidean && isWorthATrial(space, method)) {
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
  const share = space ? DISTANCE_SHARE : 0;
  const matrix = await source.fill(rest.part(0, share));
  const Z = await rest.part(share, 1).run(mergeAll(matrix, method));
  matrix.triangle?.release();
  return Z;
}
