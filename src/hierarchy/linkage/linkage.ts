import { Call } from '#core/call.js';
import { toInput } from '#core/input.js';
import type { NDArray } from '#core/ndarray.js';
import { boolean, oneOf, readOptions, type Rule } from '#core/options.js';
import { progressSchema, type ProgressOptions } from '#core/progress.js';
import type { Data } from '#core/types.js';
import { metricSchema, type MetricOptions, type MetricSchema } from '../../distance/metrics.js';
import type { LinkageMethod } from '../merging/index.js';
import { cluster } from './cluster.js';

export type { LinkageMethod };

/** The options of the functions that are named for a method, such as `ward`. */
export interface LinkageShortcutOptions extends MetricOptions, ProgressOptions {
  /** Flip the links so that neighbouring leaves are close, as `optimalLeafOrdering` does. It is slow. */
  optimalOrdering?: boolean;
}

export interface LinkageOptions extends LinkageShortcutOptions {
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

export function methodRule(): Rule<LinkageMethod> {
  return oneOf(METHODS).or('single');
}

function shortcutSchema(): MetricSchema &
  ReturnType<typeof progressSchema> & { optimalOrdering: Rule<boolean> } {
  return { ...metricSchema(), optimalOrdering: boolean().or(false), ...progressSchema() };
}

/**
 * Agglomerative clustering of observations (a matrix) or of distances (a condensed vector), by the
 * O(n²) algorithms of Müllner, "Modern hierarchical, agglomerative clustering algorithms" (2011).
 *
 * Row `i` of the result joins the clusters `Z[i][0]` and `Z[i][1]` at distance `Z[i][2]` into cluster
 * `n + i`, of `Z[i][3]` observations. The observations are clusters `0` to `n - 1`.
 *
 * Given many observations, single, ward, centroid and median linkage use O(n·d) memory. Otherwise the
 * distances are held, and a `LimitError` is thrown if they would pass `maxMatrixBytes`.
 *
 * @example
 * ```ts
 * await hierarchy.linkage([[0], [1], [5]], { method: 'complete' }); // [[0, 1, 1, 2], [2, 3, 5, 3]]
 * ```
 */
export async function linkage(y: Data, options?: LinkageOptions): Promise<NDArray<2>> {
  const call = new Call('linkage');
  const settings = readOptions(call, options, { method: methodRule(), ...shortcutSchema() });
  return cluster(call, 'y', toInput(call, 'y', y), settings);
}

async function shortcut(
  method: LinkageMethod,
  y: Data,
  options?: LinkageShortcutOptions,
): Promise<NDArray<2>> {
  const call = new Call(method);
  const settings = readOptions(call, options, shortcutSchema());
  return cluster(call, 'y', toInput(call, 'y', y), { ...settings, method });
}

/**
 * {@link linkage} in which two clusters are apart by the distance between their closest members.
 *
 * @example
 * ```ts
 * await hierarchy.single([[0], [1], [5]]); // [[0, 1, 1, 2], [2, 3, 4, 3]]
 * ```
 */
export function single(y: Data, options?: LinkageShortcutOptions): Promise<NDArray<2>> {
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
export function complete(y: Data, options?: LinkageShortcutOptions): Promise<NDArray<2>> {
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
export function average(y: Data, options?: LinkageShortcutOptions): Promise<NDArray<2>> {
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
export function weighted(y: Data, options?: LinkageShortcutOptions): Promise<NDArray<2>> {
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
export function centroid(y: Data, options?: LinkageShortcutOptions): Promise<NDArray<2>> {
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
export function median(y: Data, options?: LinkageShortcutOptions): Promise<NDArray<2>> {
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
export function ward(y: Data, options?: LinkageShortcutOptions): Promise<NDArray<2>> {
  return shortcut('ward', y, options);
}
