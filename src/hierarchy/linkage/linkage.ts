import { Call } from '../../core/call.js';
import { checkFinite } from '../../core/finite.js';
import { holding } from '../../core/hold.js';
import { isTensor, toInput, type Input } from '../../core/input.js';
import { NDArray } from '../../core/ndarray.js';
import { oneOf, readOptions } from '../../core/options.js';
import { Progress, progressSchema, type ProgressOptions } from '../../core/progress.js';
import { showShape } from '../../core/shape.js';
import type { Data } from '../../core/types.js';
import { distanceMatrixFault, observationCount } from '../../distance/condensed.js';
import {
  metricName,
  metricSchema,
  type MetricOptions,
  type MetricSettings,
} from '../../distance/metrics.js';
import { Space } from '../../distance/space.js';
import { fromCondensed, fromObservations } from '../merging/fill.js';
import { mergeAll, type LinkageMethod } from '../merging/index.js';
import type { DistanceMatrix } from '../merging/matrix.js';

export type { LinkageMethod };

export interface LinkageOptions extends MetricOptions, ProgressOptions {
  /** `'single'` by default. Centroid, median and ward need Euclidean distances. */
  method?: LinkageMethod;
}

const METHODS: readonly LinkageMethod[] = [
  'single',
  'complete',
  'average',
  'weighted',
  'centroid',
  'median',
  'ward',
];
const EUCLIDEAN_METHODS: readonly LinkageMethod[] = ['centroid', 'median', 'ward'];

/** The part of the progress that the distances count for. */
const DISTANCE_SHARE = 0.4;

function countObservations(call: Call, { shape }: Input): number {
  if (shape.length !== 1 && shape.length !== 2) {
    throw call.error(
      `y must be a condensed distance vector or a matrix of observations, but has shape ${showShape(shape)}`,
    );
  }
  const n = shape.length === 1 ? observationCount(call, 'y', shape[0]) : shape[0];
  if (n < 2) {
    throw call.error(
      `y must describe at least two observations, but has shape ${showShape(shape)}`,
    );
  }
  return n;
}

function warnIfSquareDistances(call: Call, y: Input): void {
  const [n, cols] = y.shape;
  if (
    !isTensor(y) &&
    n === cols &&
    !distanceMatrixFault(y.data, n, 1e-8) &&
    y.data.every((value) => value >= 0)
  ) {
    call.warn(
      'y looks like a square distance matrix, but is read as observations; squareform(y) condenses it',
    );
  }
}

async function measure(
  call: Call,
  observations: Input,
  settings: MetricSettings,
  progress: Progress,
): Promise<DistanceMatrix> {
  warnIfSquareDistances(call, observations);
  return Space.during(call, settings, [observations], async (space) => {
    await checkFinite(call, 'y', space.observations[0]);
    return fromObservations(call, space, progress);
  });
}

async function cluster(
  call: Call,
  y: Data,
  settings: ProgressOptions & MetricSettings & { method: LinkageMethod },
): Promise<NDArray<2>> {
  const { method } = settings;
  const metric = metricName(settings.metric);
  const input = toInput(call, 'y', y);
  const n = countObservations(call, input);
  const condensed = input.shape.length === 1;
  if (!condensed && metric !== 'euclidean' && EUCLIDEAN_METHODS.includes(method)) {
    const given = metric ? `'${metric}'` : 'a function';
    throw call.error(`method '${method}' needs the metric 'euclidean', but metric is ${given}`);
  }
  const progress = new Progress(settings);
  const matrix = await (condensed
    ? holding(input, (held) => fromCondensed(call, n, held))
    : measure(call, input, settings, progress.part(0, DISTANCE_SHARE)));
  const Z = await progress.part(condensed ? 0 : DISTANCE_SHARE, 1).run(mergeAll(matrix, method));
  if (!Z.every(Number.isFinite)) {
    throw call.error('the distances between clusters overflow; scale the data down');
  }
  return new NDArray(Z, [n - 1, 4] as const);
}

/**
 * Agglomerative clustering of observations (a matrix) or of distances (a condensed vector), by the
 * O(n²) algorithms of Müllner, "Modern hierarchical, agglomerative clustering algorithms" (2011).
 *
 * Row `i` of the result joins the clusters `Z[i][0]` and `Z[i][1]` at distance `Z[i][2]` into cluster
 * `n + i`, of `Z[i][3]` observations. The observations are clusters `0` to `n - 1`.
 *
 * @example
 * ```ts
 * await hierarchy.linkage([[0], [1], [5]], { method: 'complete' }); // [[0, 1, 1, 2], [2, 3, 5, 3]]
 * ```
 */
export async function linkage(y: Data, options?: LinkageOptions): Promise<NDArray<2>> {
  const call = new Call('linkage');
  const schema = { method: oneOf(METHODS).or('single'), ...metricSchema(), ...progressSchema() };
  return cluster(call, y, readOptions(call, options, schema));
}

type ShortcutOptions = Omit<LinkageOptions, 'method'>;

async function shortcut(
  method: LinkageMethod,
  y: Data,
  options?: ShortcutOptions,
): Promise<NDArray<2>> {
  const call = new Call(method);
  return cluster(call, y, {
    ...readOptions(call, options, { ...metricSchema(), ...progressSchema() }),
    method,
  });
}

/**
 * {@link linkage} in which two clusters are apart by the distance between their closest members.
 *
 * @example
 * ```ts
 * await hierarchy.single([[0], [1], [5]]); // [[0, 1, 1, 2], [2, 3, 4, 3]]
 * ```
 */
export function single(y: Data, options?: ShortcutOptions): Promise<NDArray<2>> {
  return shortcut('single', y, options);
}

/**
 * {@link linkage} in which two clusters are apart by the distance between their farthest members.
 *
 * @example
 * ```ts
 * await hierarchy.complete([[0], [1], [5]]); // [[0, 1, 1, 2], [2, 3, 5, 3]]
 * ```
 */
export function complete(y: Data, options?: ShortcutOptions): Promise<NDArray<2>> {
  return shortcut('complete', y, options);
}

/**
 * {@link linkage} in which two clusters are apart by the mean distance between their members
 * (UPGMA).
 *
 * @example
 * ```ts
 * await hierarchy.average([[0], [1], [5]]); // [[0, 1, 1, 2], [2, 3, 4.5, 3]]
 * ```
 */
export function average(y: Data, options?: ShortcutOptions): Promise<NDArray<2>> {
  return shortcut('average', y, options);
}

/**
 * {@link linkage} in which two clusters are apart by the mean of the distances of the two parts
 * that formed each (WPGMA).
 *
 * @example
 * ```ts
 * await hierarchy.weighted([[0], [1], [5]]); // [[0, 1, 1, 2], [2, 3, 4.5, 3]]
 * ```
 */
export function weighted(y: Data, options?: ShortcutOptions): Promise<NDArray<2>> {
  return shortcut('weighted', y, options);
}

/**
 * {@link linkage} in which two clusters are apart by the distance between their centroids
 * (UPGMC).
 *
 * @example
 * ```ts
 * await hierarchy.centroid([[0], [1], [5]]); // [[0, 1, 1, 2], [2, 3, 4.5, 3]]
 * ```
 */
export function centroid(y: Data, options?: ShortcutOptions): Promise<NDArray<2>> {
  return shortcut('centroid', y, options);
}

/**
 * {@link linkage} in which two clusters are apart by the distance between their centres, each
 * midway between those of its parts (WPGMC).
 *
 * @example
 * ```ts
 * await hierarchy.median([[0], [1], [5]]); // [[0, 1, 1, 2], [2, 3, 4.5, 3]]
 * ```
 */
export function median(y: Data, options?: ShortcutOptions): Promise<NDArray<2>> {
  return shortcut('median', y, options);
}

/**
 * {@link linkage} in which two clusters are apart by `√(2 Δ)`, where `Δ` is what merging them
 * adds to the sum of squared deviations.
 *
 * @example
 * ```ts
 * await hierarchy.ward([[0], [1], [5]]); // [[0, 1, 1, 2], [2, 3, 5.196, 3]]
 * ```
 */
export function ward(y: Data, options?: ShortcutOptions): Promise<NDArray<2>> {
  return shortcut('ward', y, options);
}
