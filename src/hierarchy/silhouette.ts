import { clone, dispose, keep } from '@tensorflow/tfjs-core';
import { Call } from '#core/call.js';
import { pathOf } from '#core/evaluate.js';
import { checkFinite } from '#core/finite.js';
import { sliceRows } from '#core/gather.js';
import { holding } from '#core/hold.js';
import { isTensor, toInput, type Input } from '#core/input.js';
import { NDArray } from '#core/ndarray.js';
import { either, oneOf, readOptions } from '#core/options.js';
import { Progress, progressSchema, type ProgressOptions } from '#core/progress.js';
import { rearrange } from '#core/rearrange.js';
import { sameShape, showShape } from '#core/shape.js';
import type { Data } from '#core/types.js';
import { metricSchema, type MetricOptions, type MetricSettings } from '../distance/metrics.js';
import { Space, toObservations } from '../distance/space.js';
import { toClusters } from './separation/clusters.js';
import { silhouetteWidths, type Strips } from './separation/widths.js';

export interface SilhouetteOptions extends Omit<MetricOptions, 'metric'>, ProgressOptions {
  /** `'euclidean'` by default. With `'precomputed'`, `X` is the square matrix of distances. */
  metric?: MetricOptions['metric'] | 'precomputed';
}

export interface SilhouetteResult {
  /** The mean of `samples`. */
  score: number;
  /** Each observation's silhouette, from -1 to 1; 0 for one that is alone in its cluster. */
  samples: NDArray<1>;
}

const MAX_STRIP_PAIRS = 2 ** 21;
/** Coordinates to a strip: some tens of milliseconds on a CPU. */
const MAX_STRIP_WORK = 2 ** 28;
/** A narrower strip would leave the kernel's vectors partly empty. */
const MIN_STRIP_WIDTH = 16;
/** What a JavaScript function costs for each coordinate, against the kernel. */
const FUNCTION_COST = 100;

function stripWidth(n: number, costOfPair: number): number {
  const pairs = Math.min(MAX_STRIP_PAIRS, MAX_STRIP_WORK / costOfPair);
  return MIN_STRIP_WIDTH * Math.ceil(pairs / n / MIN_STRIP_WIDTH);
}

function stripsOfSpace(space: Space): Strips {
  const [rows] = space.rows;
  const [n, dims] = rows.shape;
  return {
    path: pathOf([rows]),
    width: stripWidth(n, typeof space.metric === 'function' ? FUNCTION_COST * dims : dims),
    compute(start, end) {
      const some = sliceRows(rows, start, end);
      return space.distances(space.pairs(rows, some), rows, some, [n, end - start]);
    },
  };
}

function stripsOfMatrix(matrix: Input): Strips {
  const [n] = matrix.shape;
  return {
    path: pathOf([matrix]),
    width: stripWidth(n, 1),
    compute: (start, end) => rearrange(sliceRows(matrix, start, end), [end - start, n], [1, 0]),
  };
}

function checkPrecomputed(call: Call, { shape }: Input, settings: Partial<MetricSettings>): void {
  if (shape[0] !== shape[1]) {
    throw call.error(`a precomputed X must be square, but has shape ${showShape(shape)}`);
  }
  for (const key of ['w', 'p', 'V', 'VI'] as const) {
    if (settings[key] !== undefined && settings[key] !== null) {
      throw call.error(`${key} does not apply to precomputed distances`);
    }
  }
}

/**
 * How well each observation fits its cluster: `(b - a) / max(a, b)`, where `a` is its mean distance
 * to the rest of its cluster and `b` that to the nearest other cluster (Rousseeuw, 1987). It takes
 * time for all pairs of rows, but never holds their matrix. Each distinct label is a cluster.
 *
 * @example
 * ```ts
 * const { score, samples } = await hierarchy.silhouette([[0], [2], [9], [11]], [1, 1, 2, 2]);
 * score; // 0.775
 * samples; // [0.8, 0.75, 0.75, 0.8]
 * ```
 */
export async function silhouette(
  X: Data,
  labels: Data,
  options?: SilhouetteOptions,
): Promise<SilhouetteResult> {
  const call = new Call('silhouette');
  const schema = metricSchema();
  const { metric, ...settings } = readOptions(call, options, {
    ...schema,
    metric: either(oneOf(['precomputed']), schema.metric).or('euclidean'),
    ...progressSchema(),
  });
  const observations = toObservations(call, 'X', X);
  const [n] = observations.shape;
  const given = toInput(call, 'labels', labels);
  if (!sameShape(given.shape, [n])) {
    throw call.error(
      `labels must have one entry for each row of X, shape [${n}], ` +
        `but has shape ${showShape(given.shape)}`,
    );
  }
  const progress = new Progress(settings);
  const heldLabels = isTensor(given) ? keep(clone(given)) : given;

  async function finish(held: Input, strips: Strips): Promise<SilhouetteResult> {
    const clusters = await toClusters(call, heldLabels);
    await checkFinite(call, 'X', held);
    const widths = await silhouetteWidths(call, strips, clusters, progress);
    const score = widths.reduce((total, width) => total + width, 0) / n;
    return { score, samples: new NDArray<1>(widths) };
  }

  try {
    if (metric !== 'precomputed') {
      return await Space.during(call, { ...settings, metric }, [observations], (space) =>
        finish(space.observations[0], stripsOfSpace(space)),
      );
    }
    checkPrecomputed(call, observations, settings);
    return await holding(observations, (held) => finish(held, stripsOfMatrix(held)));
  } finally {
    dispose([heldLabels].filter(isTensor));
  }
}
