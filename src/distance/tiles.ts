import { Call } from '#core/call.js';
import { toFloat64 } from '#core/evaluate.js';
import { sliceRows } from '#core/gather.js';
import { tidyFor } from '#core/kernel.js';
import { NDArray } from '#core/ndarray.js';
import { integer, pairOf, readOptions } from '#core/options.js';
import { Progress, progressSchema, type ProgressOptions } from '#core/progress.js';
import type { Data } from '#core/types.js';
import { checkSameColumns, toObservations } from './arguments.js';
import { metricSchema, type MetricOptions } from './metrics.js';
import { Space } from './space.js';

export interface DistanceTilesOptions extends MetricOptions, ProgressOptions {
  /** The most rows and columns that a tile has; `[1024, 1024]` by default. */
  tileShape?: readonly [rows: number, cols: number];
}

/** A block of the matrix of `cdist`. */
export interface DistanceTile {
  /** The row of `XA` that the tile's first row stands for. */
  readonly row: number;
  /** The row of `XB` that the tile's first column stands for. */
  readonly col: number;
  readonly distances: NDArray<2>;
}

/**
 * The matrix of {@link cdist} a tile at a time, left to right and then downwards, for when it is too
 * large to hold. Tensors are measured on their device, and each tile is a new host array.
 *
 * The inputs are first used, and any fault reported, when the first tile is asked for. Leaving the
 * loop frees everything; if you call `next()` yourself and stop early, call `return()`.
 *
 * @example
 * ```ts
 * const points = [[0, 0], [3, 4], [6, 8]];
 * let diameter = 0;
 * for await (const { distances } of distance.distanceTiles(points, points, { tileShape: [2, 2] })) {
 *   diameter = distances.data.reduce((a, b) => Math.max(a, b), diameter);
 * }
 * diameter; // 10
 * ```
 */
export async function* distanceTiles(
  XA: Data,
  XB: Data,
  options?: DistanceTilesOptions,
): AsyncGenerator<DistanceTile, void, undefined> {
  const call = new Call('distanceTiles');
  const settings = readOptions(call, options, {
    ...metricSchema(),
    tileShape: pairOf(integer(1)).or([1024, 1024]),
    ...progressSchema(),
  });
  const sets = { XA: toObservations(call, 'XA', XA), XB: toObservations(call, 'XB', XB) };
  checkSameColumns(call, sets);
  const [height, width] = settings.tileShape;
  const [n, m] = [sets.XA.shape[0], sets.XB.shape[0]];
  const progress = new Progress(settings);
  const { space, close } = await Space.open(call, settings, [sets.XA, sets.XB]);

  async function measure(row: number, col: number): Promise<NDArray<2>> {
    const tile = tidyFor(space.rows, () => {
      const a = sliceRows(space.rows[0], row, Math.min(row + height, n));
      const b = sliceRows(space.rows[1], col, Math.min(col + width, m));
      return space.distances(space.pairs(a, b), a, b, [a.shape[0], b.shape[0]]);
    });
    return new NDArray(await toFloat64(call, tile), tile.shape as [number, number]);
  }

  try {
    let done = 0;
    for (let row = 0; row < n; row += height) {
      for (let col = 0; col < m; col += width) {
        settings.signal?.throwIfAborted();
        const distances = await measure(row, col);
        done += distances.data.length;
        await progress.report(done / (n * m));
        yield { row, col, distances };
      }
    }
  } finally {
    close();
  }
}
